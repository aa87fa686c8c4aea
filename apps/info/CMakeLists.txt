target_sources(voxhom_apps PRIVATE grid.c scan.c)
