# Each unit/test_*.c is a cmocka program and each pipeline/test_*.py a pytest module. A folder
# beside them with a CMakeLists.txt adds its own tests.

pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
# Debian's Python modules belong to the system's interpreter, which may not be the first on PATH.
find_program(VOXHOM_PYTHON python3 HINTS /usr/bin REQUIRED)

set(libraries PkgConfig::CMOCKA)
foreach(library voxhom_apps voxhom_io voxhom_filters_static voxhom_static)
  if(TARGET ${library})
    list(APPEND libraries ${library})
  endif()
endforeach()

file(GLOB support CONFIGURE_DEPENDS unit/support/*.c)
if(support)
  add_library(voxhom_test_support STATIC ${support})
  target_link_libraries(voxhom_test_support PUBLIC ${libraries})
  list(PREPEND libraries voxhom_test_support)
endif()

file(GLOB sources CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${libraries})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME unit/${name} COMMAND ${name})
endforeach()

file(GLOB modules CONFIGURE_DEPENDS pipeline/test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  add_test(NAME pipeline/${name} COMMAND ${VOXHOM_PYTHON} -B -m pytest -q -p no:cacheprovider ${module})
  set_tests_properties(pipeline/${name} PROPERTIES ENVIRONMENT VOXHOM_BIN=${PROJECT_BINARY_DIR}/bin)
endforeach()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
