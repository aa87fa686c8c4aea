/* Grids of more labels than a byte holds. */
#include <voxhom/voxhom.h>

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum {
    AREA = 64,
    SLICES = 1024
};

static uint16_t label_at(int voxel)
{
    return (uint16_t)(voxel * 40503U);
}

/* Each voxel has a label of its own. The threads are under way when the codes get a second byte. */
static voxhom_grid *make_full_grid(void)
{
    voxhom_grid *grid = NULL;
    assert_int_equal(voxhom_grid_create((int64_t[]){8, 8, SLICES}, NULL, &grid, NULL), VOXHOM_OK);
    int failures = 0;
#pragma omp parallel for num_threads(4) schedule(dynamic) reduction(+ : failures)
    for (int z = 0; z < SLICES; z++) {
        uint16_t labels[AREA];
        for (int i = 0; i < AREA; i++)
            labels[i] = label_at(z * AREA + i);
        failures += voxhom_grid_set_slices(grid, z, 1, labels, VOXHOM_UINT16, NULL) != VOXHOM_OK;
    }
    assert_int_equal(failures, 0);
    return grid;
}

static void all_labels_come_back(void **state)
{
    (void)state;
    static uint16_t labels[VOXHOM_MAX_LABELS];
    voxhom_grid *grid = make_full_grid();
    assert_int_equal(voxhom_grid_labels(grid, 0, NULL, NULL), VOXHOM_MAX_LABELS);
    assert_int_equal(voxhom_grid_get_slices(grid, 0, SLICES, labels, VOXHOM_UINT16, NULL),
                     VOXHOM_OK);
    for (int i = 0; i < VOXHOM_MAX_LABELS; i++)
        assert_int_equal(labels[i], label_at(i));
    voxhom_grid_destroy(grid);
}

static void the_census_keeps_to_its_buffers(void **state)
{
    (void)state;
    voxhom_grid *grid = make_full_grid();
    uint16_t labels[VOXHOM_MAX_PHASES + 1] = {0};
    int64_t voxels[VOXHOM_MAX_PHASES + 1] = {0};
    assert_int_equal(voxhom_grid_census(grid, labels, voxels), VOXHOM_MAX_PHASES);
    assert_true(labels[255] == 255 && voxels[255] == 1 && labels[256] == 0 && voxels[256] == 0);
    voxhom_grid_destroy(grid);
}

static void slices_that_are_set_again_give_up_their_labels(void **state)
{
    (void)state;
    voxhom_grid *grid = make_full_grid();
    uint8_t bytes[AREA] = {7};
    for (int z = 0; z < SLICES; z++)
        assert_int_equal(voxhom_grid_set_slices(grid, z, 1, bytes, VOXHOM_UINT8, NULL), VOXHOM_OK);
    uint16_t labels[2];
    int64_t voxels[2];
    assert_int_equal(voxhom_grid_labels(grid, 2, labels, voxels), 2);
    assert_true(labels[1] == 7 && voxels[1] == SLICES);
    bytes[0] = 0;
    assert_int_equal(voxhom_grid_get_slices(grid, 9, 1, bytes, VOXHOM_UINT8, NULL), VOXHOM_OK);
    assert_true(bytes[0] == 7 && bytes[1] == 0);
    voxhom_grid_destroy(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_labels_come_back), cmocka_unit_test(the_census_keeps_to_its_buffers),
        cmocka_unit_test(slices_that_are_set_again_give_up_their_labels)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
