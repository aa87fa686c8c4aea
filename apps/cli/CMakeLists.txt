pkg_check_modules(POPT REQUIRED IMPORTED_TARGET GLOBAL popt)

file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_apps PRIVATE ${sources})
target_link_libraries(voxhom_apps PRIVATE PkgConfig::POPT)
