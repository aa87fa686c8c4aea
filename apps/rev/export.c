/* The study, for programs to read. */
#include "apps/rev/study.h"
#include "io/json.h"

#include <inttypes.h>

static json_t *estimate_json(voxhom_estimate estimate)
{
    return json_pack("{so so so}", "best", vh_json_number(estimate.best), "lower",
                     vh_json_number(estimate.lower), "upper", vh_json_number(estimate.upper));
}

static json_t *size_json(const voxhom_study_size *size)
{
    json_t *origins = json_array();
    for (int64_t tile = 0; tile < size->count; tile++)
        origins = vh_json_append(origins, vh_json_integers(size->origins + 3 * tile, 3));
    return json_pack("{sI so sI sI so}", "edge", (json_int_t)size->edge, "size",
                     vh_json_integers(size->size, 3), "voxels",
                     (json_int_t)size->size[0] * size->size[1] * size->size[2], "count",
                     (json_int_t)size->count, "origins", origins);
}

static json_t *scatter_json(const voxhom_scatter *scatter)
{
    return json_pack("{so so so so so}", "mean", vh_json_number(scatter->mean),
                     "standard_deviation", vh_json_number(scatter->deviation), "lower",
                     vh_json_number(scatter->lower), "upper", vh_json_number(scatter->upper),
                     "values", vh_json_numbers(scatter->values, scatter->count));
}

static json_t *quantity_json(const vh_study *study, const voxhom_study_quantity *quantity)
{
    const voxhom_finding *finding = &quantity->finding;
    json_t *sizes = json_array();
    for (int i = 0; i < study->result->size_count; i++)
        sizes = vh_json_append(sizes, scatter_json(&quantity->scatter[i]));
    return json_pack("{ss so so so so so so so ss ss?}", "name", quantity->name, "whole",
                     vh_json_number(quantity->whole), "sizes", sizes, "exponent",
                     estimate_json(finding->exponent), "precision",
                     estimate_json(finding->precision), "drift", vh_json_number(finding->drift),
                     "needed_voxels", estimate_json(finding->needed), "needed_edge",
                     estimate_json(quantity->needed_edge), "verdict",
                     voxhom_verdict_name(finding->verdict), "reason",
                     voxhom_verdict_reason(finding->verdict, study->whole->result->property));
}

json_t *vh_study_json(const vh_study *study)
{
    json_t *sizes = json_array(), *quantities = json_array();
    for (int i = 0; i < study->result->size_count; i++)
        sizes = vh_json_append(sizes, size_json(study->result->sizes[i]));
    for (int i = 0; i < study->result->quantity_count; i++)
        quantities = vh_json_append(quantities, quantity_json(study, study->result->quantities[i]));
    const voxhom_study_options *request = study->options;
    const voxhom_verdict verdict = study->result->verdict;
    return json_pack("{ss ss? sb s{sf sI sI} so so so}", "verdict", voxhom_verdict_name(verdict),
                     "reason", voxhom_verdict_reason(verdict, study->whole->result->property),
                     "converged", study->result->unconverged == 0, "settings", "precision",
                     request->precision, "samples", (json_int_t)request->samples, "seed",
                     (json_int_t)request->seed, "sizes", sizes, "quantities", quantities, "whole",
                     vh_solve_json(study->whole));
}

static void start_row(FILE *stream, const char *name, const int64_t size[3], int64_t count,
                      double mean)
{
    fprintf(stream, "%s,%" PRId64 ",%" PRId64 ",%" PRId64 ",%" PRId64 ",%" PRId64 ",%s,", name,
            size[0], size[1], size[2], size[0] * size[1] * size[2], count,
            vh_format_number(mean).text);
}

voxhom_status vh_study_write_csv(const vh_study *study, vh_output *output, voxhom_error *error)
{
    if (!output)
        return VOXHOM_OK;
    FILE *stream = vh_output_stream(output);
    fputs("quantity,nx,ny,nz,voxels,count,mean,standard_deviation,lower,upper\n", stream);
    for (int q = 0; q < study->result->quantity_count; q++) {
        const voxhom_study_quantity *quantity = study->result->quantities[q];
        for (int i = 0; i < study->result->size_count; i++) {
            const voxhom_scatter *scatter = &quantity->scatter[i];
            start_row(stream, quantity->name, study->result->sizes[i]->size, scatter->count,
                      scatter->mean);
            fprintf(stream, "%s,%s,%s\n", vh_format_number(scatter->deviation).text,
                    vh_format_number(scatter->lower).text, vh_format_number(scatter->upper).text);
        }
        start_row(stream, quantity->name, study->tiling.size, 1, quantity->whole);
        fputs(",,\n", stream);
    }
    return vh_output_commit(output, error);
}
