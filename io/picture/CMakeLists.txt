pkg_check_modules(PNG REQUIRED IMPORTED_TARGET GLOBAL libpng)

file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_io PRIVATE ${sources})
target_link_libraries(voxhom_io PRIVATE PkgConfig::PNG)
