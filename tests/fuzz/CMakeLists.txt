# libFuzzer programs, one for each fuzz_*.c. `run`, beside this file, builds and runs them.

option(VOXHOM_FUZZ "Link the fuzzers, which needs clang and -fsanitize=fuzzer-no-link" OFF)
if(NOT TARGET voxhom_apps)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  if(VOXHOM_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  else()
    # Compiled all the same, so that they keep in step with the parsers.
    add_library(${name} OBJECT ${source})
  endif()
  target_link_libraries(${name} PRIVATE voxhom_apps)
endforeach()
