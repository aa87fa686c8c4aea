# Each unit/test_*.c is a cmocka program and each pipeline/test_*.py a pytest module. A folder
# beside them with a CMakeLists.txt adds its own tests.

pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
if(NOT VOXHOM_PYTHON)
  message(FATAL_ERROR "The tests need python3: install it, or set VOXHOM_TESTS to OFF")
endif()

set(libraries PkgConfig::CMOCKA)
foreach(library voxhom_apps voxhom_io voxhom_analysis_static voxhom_filters_static voxhom_static)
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

# add_pytest(NAME MODULE [VARIABLE=VALUE]...)
function(add_pytest name module)
  add_test(NAME ${name} COMMAND ${VOXHOM_PYTHON} -B -m pytest -q -p no:cacheprovider ${module})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${ARGN}")
endfunction()

file(GLOB modules CONFIGURE_DEPENDS pipeline/test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  add_pytest(pipeline/${name} ${module} VOXHOM_BIN=${PROJECT_BINARY_DIR}/bin)
endforeach()

# tests/run leaves out those labelled slow, unless it is given --all.
set_tests_properties(pipeline/test_report pipeline/test_view pipeline/test_mpi PROPERTIES LABELS slow)
# Ranks that wait give way to each other, and would starve beside a test that does not.
set_tests_properties(pipeline/test_mpi PROPERTIES RUN_SERIAL ON)

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
