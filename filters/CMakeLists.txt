# voxhom_filters: the shared library, which exports the public header alone.
# voxhom_filters_static: the same objects with their private functions and the test geometries, for
# the tools and the tests.

add_library(
  voxhom_filters_objects OBJECT
  bin.c
  crop.c
  despeckle.c
  gauss.c
  histogram.c
  labels.c
  median.c
  options.c
  otsu.c
  pipeline.c
  segmenter.c
  specks.c
  threshold.c
  values.c)
target_include_directories(voxhom_filters_objects PRIVATE include)
target_link_libraries(voxhom_filters_objects PRIVATE voxhom_core_needs)
if(NOT VOXHOM_SANITIZE)
  # At the -O2 of distributions' builds, GCC leaves the kernels scalar and ten times slower.
  target_compile_options(voxhom_filters_objects PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
endif()
set(objects $<TARGET_OBJECTS:voxhom_filters_objects>)

add_library(voxhom_filters_static STATIC ${objects} geometry/capsules.c geometry/scanner.c
                                         geometry/shape.c)
target_include_directories(voxhom_filters_static PUBLIC include)
target_link_libraries(voxhom_filters_static PUBLIC voxhom_static)

# The shared libcore does not export its arena, so this library has a copy of its own.
add_library(voxhom_filters SHARED ${objects} ${PROJECT_SOURCE_DIR}/libcore/arena.c)
target_link_libraries(voxhom_filters PUBLIC voxhom PRIVATE voxhom_core_needs)
target_include_directories(voxhom_filters
                           INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(voxhom_filters PROPERTIES VERSION ${PROJECT_VERSION}
                                                SOVERSION ${PROJECT_VERSION_MAJOR})
