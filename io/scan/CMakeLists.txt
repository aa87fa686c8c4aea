pkg_check_modules(SCAN REQUIRED IMPORTED_TARGET GLOBAL libtiff-4>=4.1 libdeflate expat)

file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_io PRIVATE ${sources})
target_link_libraries(voxhom_io PUBLIC PkgConfig::SCAN)
