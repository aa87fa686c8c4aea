file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_apps PRIVATE ${sources})
