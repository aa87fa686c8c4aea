# What the machine and FFTW alone can do; the benchmark measures voxhom against it.
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(FFTWF REQUIRED IMPORTED_TARGET fftw3f)
find_library(VOXHOM_FFTWF_OMP fftw3f_omp HINTS ${FFTWF_LIBRARY_DIRS} REQUIRED)

add_executable(machine_limits machine_limits.c)
target_link_libraries(machine_limits PRIVATE ${VOXHOM_FFTWF_OMP} PkgConfig::FFTWF PkgConfig::GSL
                                             OpenMP::OpenMP_C)
set_target_properties(machine_limits PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                ${CMAKE_CURRENT_BINARY_DIR})
