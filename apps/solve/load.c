#include "apps/solve/solve.h"

voxhom_status vh_open_grid(vh_cli *cli, const char *path, const char *array, vh_loaded_grid *loaded)
{
    *loaded = (vh_loaded_grid){0};
    const voxhom_status status = vh_grid_file_open(path, array, &loaded->file, &cli->error);
    if (status)
        return status;
    loaded->header = vh_grid_file_header(loaded->file);
    if (vh_grid_file_note(loaded->file))
        vh_cli_note(cli, "%s", vh_grid_file_note(loaded->file));
    return VOXHOM_OK;
}

void vh_loaded_grid_release(vh_loaded_grid *loaded)
{
    voxhom_grid_destroy(loaded->grid);
    vh_grid_file_close(loaded->file);
    *loaded = (vh_loaded_grid){0};
}
