/* A user's program, compiled with the headers of release 1.0.0 beside it. Its option structs end at
 * a page that cannot be read, so a library that takes more than struct_size crashes. */
#include <voxhom/filters.h>

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define EXPECT(fact) ((fact) ? 0 : printf("line %d: %s\n", __LINE__, #fact))
#define NEAR(value, exact) EXPECT(fabs((value) - (exact)) < 1e-5)

static void *before_a_wall(const void *value, size_t bytes)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    EXPECT(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return memcpy(pages + page - bytes, value, bytes);
}

/* Two layers across z, of the grey values 10 and 90. */
static voxhom_status read_rows(void *context, int64_t z, int64_t first_row, int64_t rows,
                               void *values, voxhom_error *error)
{
    (void)context, (void)first_row, (void)error;
    memset(values, z < 2 ? 10 : 90, (size_t)rows * 6);
    return VOXHOM_OK;
}

static bool count_solves(const voxhom_progress *progress, void *solves)
{
    *(int *)solves = progress->solves;
    return progress->fraction <= 1;
}

static voxhom_grid *segment(void)
{
    const voxhom_source source = {{6, 5, 4}, VOXHOM_UINT8, read_rows, NULL};
    voxhom_filter_options options = VOXHOM_FILTER_OPTIONS_INIT;
    options.by = VOXHOM_BY_OTSU;
    options.median = 1;
    voxhom_segmenter *segmenter = NULL;
    voxhom_grid *grid = NULL;
    EXPECT(!voxhom_segmenter_create(&source, before_a_wall(&options, sizeof options), &segmenter,
                                    NULL));
    EXPECT(!voxhom_segmenter_grid(segmenter, NULL, &grid, NULL));
    const voxhom_segmentation *found = voxhom_segmenter_result(segmenter);
    EXPECT(found->threshold_count == 1 && found->thresholds[0] == 50);
    EXPECT(found->histogram->total == 120 && found->despeckled_voxels == 0);
    voxhom_segmenter_destroy(segmenter);
    return grid;
}

static void check_result(const voxhom_result *result)
{
    NEAR(result->tensor[0][0], 5);
    NEAR(result->tensor[2][2], 1.8);
    NEAR(result->principal_values[2], 1.8);
    NEAR(result->wiener_lower[2], 1.8);
    NEAR(result->bounds_upper[0], 5);
    NEAR(result->tortuosity[2], 5 / 1.8);
    NEAR(result->connected_fraction[2], 1);
    NEAR(result->phases[1]->conductivity[2], 9);
    NEAR(result->loads[2]->mean_j[2], 1.8);
    EXPECT(result->phase_count == 2 && result->phases[1]->voxels == 60);
    EXPECT(result->load_count == 3 && result->loads[2]->axis == 2 && result->loads[2]->converged);
    EXPECT(result->settings->scheme == VOXHOM_SCHEME_FV && result->warning_count == 0);
}

int main(void)
{
    voxhom_grid *grid = segment();
    uint16_t labels[VOXHOM_MAX_PHASES];
    int64_t voxels[VOXHOM_MAX_PHASES];
    EXPECT(voxhom_grid_census(grid, labels, voxels) == 2 && labels[1] == 1 && voxels[1] == 60);

    const voxhom_phase phases[] = {{0, {1, 1, 1}}, {1, {9, 9, 9}}, {7, {2, 2, 2}}};
    int solves = 0;
    voxhom_options options = VOXHOM_OPTIONS_INIT;
    options.bounds = options.keep_fields = true;
    options.progress = count_solves;
    options.progress_context = &solves;
    voxhom_solver *solver = NULL;
    voxhom_error error;
    EXPECT(voxhom_solver_create(grid, phases, 1, NULL, &solver, &error) == VOXHOM_BAD_DATA);
    EXPECT(!voxhom_solver_create(grid, phases, 3, before_a_wall(&options, sizeof options), &solver,
                                 &error));
    EXPECT(!voxhom_solver_run(solver, &error) && solves == 6);
    check_result(voxhom_solver_result(solver));
    double j[30][3];
    EXPECT(!voxhom_solver_field(solver, 2, VOXHOM_FIELD_J, 3, 1, j, VOXHOM_FLOAT64, &error));
    NEAR(j[29][2], 1.8);
    voxhom_solver_destroy(solver);
    voxhom_grid_destroy(grid);
    return puts("done") < 0;
}
