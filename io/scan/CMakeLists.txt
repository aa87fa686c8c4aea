pkg_check_modules(SCAN REQUIRED IMPORTED_TARGET GLOBAL libtiff-4>=4.1 expat)
# Older packages of libdeflate have no file for pkg-config.
find_library(DEFLATE_LIBRARY deflate REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_io PRIVATE ${sources})
target_link_libraries(voxhom_io PUBLIC PkgConfig::SCAN ${DEFLATE_LIBRARY})
