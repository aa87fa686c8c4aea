target_sources(voxhom_apps PRIVATE generate.c request.c)
