# voxhom: the shared library, which exports the public header alone.
# voxhom_static: the same objects with their private functions, for the tools and the tests.

find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3 fftw3f)
pkg_check_modules(GSL REQUIRED IMPORTED_TARGET GLOBAL gsl)

add_library(voxhom_core_needs INTERFACE)
target_include_directories(voxhom_core_needs INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/include)
target_link_libraries(voxhom_core_needs INTERFACE OpenMP::OpenMP_C PkgConfig::FFTW PkgConfig::GSL m)

add_library(voxhom_core OBJECT arena.c comm.c grid.c grid_slices.c version.c)
target_link_libraries(voxhom_core PRIVATE voxhom_core_needs)
set_property(SOURCE version.c PROPERTY COMPILE_DEFINITIONS VOXHOM_VERSION="${PROJECT_VERSION}")
set(objects $<TARGET_OBJECTS:voxhom_core>)

add_library(voxhom_static STATIC ${objects})
target_link_libraries(voxhom_static PUBLIC voxhom_core_needs)

add_library(voxhom SHARED ${objects})
target_link_libraries(voxhom PRIVATE voxhom_core_needs)
target_include_directories(voxhom INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(voxhom PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
