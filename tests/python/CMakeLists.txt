# The Python package of the build tree.
set(environment VOXHOM_BIN=${PROJECT_BINARY_DIR}/bin
                PYTHONPATH=${PROJECT_BINARY_DIR}/lib/python3/dist-packages)
if(VOXHOM_SANITIZE)
  if(NOT CMAKE_C_COMPILER_ID STREQUAL GNU)
    return()
  endif()
  # Python is not instrumented, so the runtime must be loaded first; and it frees little at its exit.
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libasan.so OUTPUT_VARIABLE runtime
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  list(APPEND environment LD_PRELOAD=${runtime} ASAN_OPTIONS=detect_leaks=0)
endif()

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file ${files})
  get_filename_component(name ${file} NAME_WE)
  add_pytest(python/${name} ${file} ${environment})
endforeach()
