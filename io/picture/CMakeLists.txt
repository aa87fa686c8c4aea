pkg_check_modules(PNG REQUIRED IMPORTED_TARGET GLOBAL libpng)

target_sources(voxhom_io PRIVATE bars.c canvas.c preview.c text.c)
target_link_libraries(voxhom_io PRIVATE PkgConfig::PNG)
