# The solver's numerics, through the public headers. One program holds every group of tests.

set(groups agreement answers contract failures fields invariance memory paper porous)
list(TRANSFORM groups APPEND .c OUTPUT_VARIABLE sources)
add_executable(test_numerics main.c random_case.c reference.c reference_clusters.c
                             reference_schemes.c solving.c specimen.c stopping.c ${sources})
target_link_libraries(test_numerics PRIVATE voxhom_analysis_static PkgConfig::CMOCKA)
target_link_options(test_numerics PRIVATE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
target_compile_definitions(test_numerics PRIVATE SANITIZED=$<BOOL:${VOXHOM_SANITIZE}>)
set_target_properties(test_numerics PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

foreach(group ${groups})
  add_test(NAME numerics/${group} COMMAND test_numerics ${group})
  # Spinning threads would take the cores of the tests that run beside these.
  set_tests_properties(numerics/${group} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
endforeach()
