pkg_check_modules(SCAN REQUIRED IMPORTED_TARGET GLOBAL libtiff-4>=4.1 expat jansson)
# Ubuntu 22.04 and Debian 12 both have libdeflate.pc; libtiff is built on the same library.
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET GLOBAL libdeflate)

file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_io PRIVATE ${sources})
target_link_libraries(voxhom_io PUBLIC PkgConfig::SCAN PkgConfig::DEFLATE)
