# pipeline/test_mpi.py starts this under mpiexec.
if(TARGET voxhom_mpi)
  add_executable(test_mpi_comm test_mpi_comm.c)
  target_link_libraries(test_mpi_comm PRIVATE voxhom_apps voxhom_mpi PkgConfig::CMOCKA)
  set_target_properties(test_mpi_comm PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                 ${CMAKE_CURRENT_BINARY_DIR})
endif()
