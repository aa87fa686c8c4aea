# voxhom_io: the files that the tools read and write. Each folder adds its own sources and needs.

pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(voxhom_io STATIC ${sources})
target_link_libraries(voxhom_io PUBLIC voxhom_static PkgConfig::JANSSON)
# A tool loads only the shared libraries that it calls, which keeps its start quick.
target_link_options(voxhom_io INTERFACE LINKER:--as-needed)

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
