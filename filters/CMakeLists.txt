# voxhom_filters: the shared library, which exports the public header alone.
# voxhom_filters_static: the same objects with their private functions and the test geometries, for
# the tools and the tests.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
file(GLOB geometry CONFIGURE_DEPENDS geometry/*.c)
list(REMOVE_ITEM sources ${geometry})
add_library(voxhom_filters_objects OBJECT ${sources})
target_include_directories(voxhom_filters_objects PRIVATE include)
target_link_libraries(voxhom_filters_objects PRIVATE voxhom_core_needs)
if(NOT VOXHOM_SANITIZE)
  # At the -O2 of distributions' builds, GCC leaves the kernels scalar and ten times slower.
  target_compile_options(voxhom_filters_objects PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
endif()
set(objects $<TARGET_OBJECTS:voxhom_filters_objects>)

add_library(voxhom_filters_static STATIC ${objects} ${geometry})
target_include_directories(voxhom_filters_static PUBLIC include)
target_link_libraries(voxhom_filters_static PUBLIC voxhom_static)

add_library(voxhom_filters SHARED ${objects} $<TARGET_OBJECTS:voxhom_base>)
target_link_libraries(voxhom_filters PUBLIC voxhom PRIVATE voxhom_core_needs)
target_include_directories(voxhom_filters
                           INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(voxhom_filters PROPERTIES VERSION ${PROJECT_VERSION}
                                                SOVERSION ${PROJECT_VERSION_MAJOR})
