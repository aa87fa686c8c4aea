/* What the tools stand on: typed text, the memory there is, and grids through their files. */
#include "apps/cli/shell.h"
#include "io/json.h"
#include "io/vtk/grid_file.h"
#include "libcore/base/cgroup.h"
#include "libcore/base/memory.h"
#include "libcore/base/spelling.h"
#include "libcore/base/text.h"
#include "libcore/physics/conduction/materials.h"

#include <ftw.h>
#include <limits.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

static void numbers_are_read_strictly(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double value;
    } good[] = {{"12", 12},
                {" 1e-6\r\n", 1e-6},
                {"+.5", 0.5},
                {"1E+03", 1e3},
                {"\xC2\xA0"
                 "2.",
                 2},
                {"1e\xE2\x88\x92"
                 "3",
                 1e-3}};
    static const char *const bad[] = {"",     " ",     "1,5",   "1 000",  "1e",  "nan", "inf",
                                      "0x10", "1.2.3", "1e999", "1e-999", "12W", "--1", "5%"};
    double value = 0;
    for (size_t i = 0; i < sizeof good / sizeof *good; i++) {
        assert_int_equal(vh_parse_number(vh_span_of(good[i].text), &value, NULL), VOXHOM_OK);
        assert_true(value == good[i].value);
    }
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(vh_parse_number(vh_span_of(bad[i]), &value, NULL), VOXHOM_BAD_ARGUMENT);
}

static void whole_numbers_keep_their_range(void **state)
{
    (void)state;
    static const char *const bad[] = {"0", "1.5", "1.000", "1,000", "1e-1", "9223372036854775808"};
    int64_t value = 0;
    assert_int_equal(vh_parse_integer(vh_span_of("010"), 1, 99, &value, NULL), VOXHOM_OK);
    assert_int_equal(value, 10);
    assert_int_equal(vh_parse_integer(vh_span_of("2.5e3"), 1, INT64_MAX, &value, NULL), VOXHOM_OK);
    assert_int_equal(value, 2500);
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(vh_parse_integer(vh_span_of(bad[i]), 1, INT64_MAX, &value, NULL),
                         VOXHOM_BAD_ARGUMENT);
}

static void numbers_and_text_are_written_safely(void **state)
{
    (void)state;
    assert_string_equal(vh_format_number(0.0257).text, "0.0257");
    assert_string_equal(vh_format_number(0.1 + 0.2).text, "0.30000000000000004");
    assert_string_equal(vh_format_bytes(999.9e6).text, "1 GB");
    json_t *text = vh_json_text("\xB5m \xC2\xB5m \xE2\x88");
    assert_string_equal(json_string_value(text),
                        "\xEF\xBF\xBDm \xC2\xB5m \xEF\xBF\xBD\xEF\xBF\xBD");
    json_decref(text);
}

static voxhom_status parse(voxhom_materials *materials, const char *text)
{
    return voxhom_materials_parse(materials, "conductivity", text, NULL);
}

static void assert_rule(const voxhom_materials *materials, int label, int count, double last)
{
    const vh_rule *rule = vh_rule_for(materials, &vh_conductivity_rule, label);
    assert_true(rule && rule->count == count && rule->values[count - 1] == last);
}

static void rules_cover_labels_once(void **state)
{
    (void)state;
    voxhom_materials rules = {0};
    assert_int_equal(parse(&rules, " 90 - 255 = 1, 2, 3"), VOXHOM_OK);
    assert_null(vh_rule_for(&rules, &vh_conductivity_rule, 89));
    assert_int_equal(parse(&rules, "Rest=7"), VOXHOM_OK);
    assert_int_equal(parse(&rules, "-k 0=1,2,3,.4,.5,.6, 2=4 5 6; -k 3 = 8;"), VOXHOM_OK);
    static const char *const bad[] = {"255=1", "rest=1", "5-4=1", "-1=1",    "65536=1", "1",   "1=",
                                      "=1",    "1=0,6",  "1-=1",  "1=1,2=2", "1,2=3",   "1=-1"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(parse(&rules, bad[i]), VOXHOM_BAD_ARGUMENT);
    assert_rule(&rules, 255, 3, 3);
    assert_rule(&rules, 256, 1, 7);
    assert_rule(&rules, 0, 6, 0.6);
    assert_rule(&rules, 2, 3, 6);
    assert_rule(&rules, 3, 1, 8);
    vh_rules_release(&rules);
}

static void messages_name_options_as_the_caller_does(void **state)
{
    (void)state;
    static const char *const expected[] = {
        [VOXHOM_SPELL_C] = "add options.boundary = VOXHOM_BC_PLATES, or the rule rest=K; raise "
                           "options.max_iterations (x-k)",
        [VOXHOM_SPELL_COMMAND_LINE] = "add --bc plates, or -k rest=K; raise --max-iterations (x-k)",
        [VOXHOM_SPELL_PYTHON] =
            "add bc=\"plates\", or conductivities={\"rest\": K}; raise max_iterations (x-k)",
        [VOXHOM_SPELL_PARAVIEW] = "add Boundaries: plates, or Conductivities: rest=K; raise "
                                  "Python's max_iterations (x-k)"};
    for (int spelling = 0; spelling <= VOXHOM_SPELL_PARAVIEW; spelling++) {
        char text[200];
        vh_respell(spelling, expected[VOXHOM_SPELL_COMMAND_LINE], text, sizeof text);
        assert_string_equal(text, expected[spelling]);
        vh_respell(spelling, expected[VOXHOM_SPELL_COMMAND_LINE], text, 8);
        assert_int_equal(strlen(text), 7);
    }
}

static void put(const char *path, const char *text)
{
    char folder[256];
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        (void)snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        (void)mkdir(folder, 0700);
    }
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void the_tightest_memory_limit_counts(void **state)
{
    (void)state;
    put("proc/meminfo", "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable:    8000 kB\n");
    assert_int_equal(vh_memory_available_under(".").bytes, 8000 * 1024);

    put("proc/self/cgroup", "0::/job/step\n");
    put("sys/fs/cgroup/job/step/memory.max", "max\n");
    put("sys/fs/cgroup/job/memory.max", "5000000\n");
    put("sys/fs/cgroup/job/memory.current", "3000000\n");
    put("sys/fs/cgroup/job/memory.stat", "anon 1\ninactive_file 500000\nactive_file 200000\n");
    assert_int_equal(vh_memory_available_under(".").bytes, 2700000);
    assert_non_null(strstr(vh_memory_available_under(".").limit, "cgroup"));
    put("sys/fs/cgroup/job/memory.stat", "slab_reclaimable 100000\nactive_file 200000\n");
    put("sys/fs/cgroup/job/memory.high", "4000000\n");
    assert_int_equal(vh_memory_available_under(".").bytes, 1300000);

    put("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    assert_int_equal(vh_cgroup_cores("."), INT_MAX);
    put("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
    assert_int_equal(vh_cgroup_cores("."), 3);

    /* A container sees its own group at the top, under a name that leads nowhere. */
    put("proc/self/cgroup", "5:cpu,cpuacct:/a\n4:memory:/docker/1f\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000\n");
    put("sys/fs/cgroup/memory/memory.usage_in_bytes", "400000\n");
    assert_int_equal(vh_memory_available_under(".").bytes, 600000);
    put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(vh_cgroup_cores("."), INT_MAX);
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
    assert_int_equal(vh_cgroup_cores("."), 1);

    assert_int_equal(setenv("VOXHOM_MEMORY", "1.5 TB", 1), 0);
    assert_in_range(vh_memory_available_under(".").bytes, 1499000000000, 1500000000000);
    assert_int_equal(setenv("VOXHOM_MEMORY", "lots", 1), 0);
    assert_int_equal(vh_memory_available_under(".").bytes, 600000);
    assert_non_null(strstr(vh_memory_available_under(".").limit, "ignored"));
    assert_int_equal(unsetenv("VOXHOM_MEMORY"), 0);
}

enum {
    NX = 301,
    NY = 203,
    NZ = 37 /* enough for several blocks, batches and readers */
};

static uint16_t label_at(int64_t voxel)
{
    return (uint16_t)(voxel / 7 % 251 * 261);
}

static void write_wide_grid(const vh_grid_header *header)
{
    static uint16_t slice[NX * NY];
    vh_output *output = NULL;
    vh_grid_writer *writer = NULL;
    assert_int_equal(vh_output_open("grid.vti", &output, NULL), VOXHOM_OK);
    assert_int_equal(vh_grid_writer_open(output, header, VOXHOM_UINT16, &writer, NULL), VOXHOM_OK);
    for (int64_t z = 0; z < NZ; z++) {
        for (int i = 0; i < NX * NY; i++)
            slice[i] = label_at(z * NX * NY + i);
        assert_int_equal(vh_grid_writer_add(writer, slice, 1, NULL), VOXHOM_OK);
    }
    vh_grid_writer_close(writer);
    assert_int_equal(access("grid.vti", F_OK), -1);
    assert_int_equal(vh_output_commit(output, NULL), VOXHOM_OK);
    vh_output_close(output);
}

static void check_slab(vh_grid_file *file, int rank, int ranks)
{
    static uint16_t slice[NX * NY];
    const vh_comm comm = {.rank = rank, .size = ranks};
    const vh_slab slab = vh_slab_of(NZ, rank, ranks);
    voxhom_grid *grid = NULL;
    assert_int_equal(vh_grid_file_read(file, &comm, &grid, NULL), VOXHOM_OK);
    int64_t wrong = 0;
    for (int64_t z = slab.first; z < slab.first + slab.count; z++) {
        assert_int_equal(voxhom_grid_get_slices(grid, z, 1, slice, VOXHOM_UINT16, NULL), VOXHOM_OK);
        for (int i = 0; i < NX * NY; i++)
            wrong += slice[i] != label_at(z * NX * NY + i);
    }
    assert_int_equal(wrong, 0);
    voxhom_grid_destroy(grid);
}

static void a_streamed_grid_comes_back_whole_and_in_slabs(void **state)
{
    (void)state;
    const vh_grid_header header = {{NX, NY, NZ},
                                   {0.1 + 0.2, 1e-3 / 3, 7},
                                   {-1, 0, 2.5},
                                   true,
                                   "a\"/><b>&amp; \xC2\xB5\xFF\n",
                                   NULL,
                                   0};
    write_wide_grid(&header);
    vh_grid_file *file = NULL;
    assert_int_equal(vh_grid_file_open("grid.vti", NULL, &file, NULL), VOXHOM_OK);
    const vh_grid_header *read = vh_grid_file_header(file);
    assert_memory_equal(read, &header, offsetof(vh_grid_header, in_micrometres));
    assert_true(read->in_micrometres);
    assert_string_equal(read->history, header.history);
    assert_null(vh_grid_file_note(file));
    check_slab(file, 0, 1);
    check_slab(file, 2, 3);
    vh_grid_file_close(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int main(void)
{
    char folder[] = "/tmp/voxhom-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_strictly),
        cmocka_unit_test(whole_numbers_keep_their_range),
        cmocka_unit_test(numbers_and_text_are_written_safely),
        cmocka_unit_test(rules_cover_labels_once),
        cmocka_unit_test(messages_name_options_as_the_caller_does),
        cmocka_unit_test(the_tightest_memory_limit_counts),
        cmocka_unit_test(a_streamed_grid_comes_back_whole_and_in_slabs)};
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0 || failed;
}
