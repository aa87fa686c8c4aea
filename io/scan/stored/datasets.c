#include "io/scan/stored/datasets.h"

#include <string.h>

bool vh_offer_dataset(vh_datasets *all, const char *name, int rank)
{
    vh_arena *arena = all->request->arena;
    const char *wanted = all->request->options->dataset;
    if (!all->names || strlen(all->names) < 500)
        all->names = vh_arena_printf(arena, "%s%s'%s'", all->names ? all->names : "",
                                     all->names ? ", " : "", vh_printable(name).text);
    if (wanted)
        rank = strcmp(wanted + (*wanted == '/'), name + (*name == '/')) == 0 ? rank : 0;
    all->rivals = rank > all->rank ? 0 : all->rivals + (rank == all->rank);
    if (rank <= all->rank)
        return false;
    all->rank = rank;
    all->chosen = vh_arena_printf(arena, "%s", name);
    return true;
}

voxhom_status vh_settle_dataset(const vh_datasets *all, const char *path, voxhom_error *error)
{
    const char *wanted = all->request->options->dataset;
    if (!all->names)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s has no array of single numbers in two or three dimensions; save the scan as one",
            path);
    if (!all->chosen)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "%s has no volume '%s'; give --dataset one of %s",
                       path, wanted, all->names);
    if (all->rivals > 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has several volumes; choose with --dataset among %s", path, all->names);
    if (!wanted && strstr(all->names, "', '"))
        VH_NOTE(all->request->notes, "of the arrays in %s, '%s' is read", path,
                vh_printable(all->chosen).text);
    return VOXHOM_OK;
}
