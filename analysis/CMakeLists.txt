# voxhom_analysis: the shared library, which exports the public header alone.
# voxhom_analysis_static: the same objects with their private functions, for the tools and the tests.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(voxhom_analysis_objects OBJECT ${sources})
target_include_directories(voxhom_analysis_objects PRIVATE include ../filters/include)
target_link_libraries(voxhom_analysis_objects PRIVATE voxhom_core_needs)
set(objects $<TARGET_OBJECTS:voxhom_analysis_objects>)

add_library(voxhom_analysis_static STATIC ${objects})
target_include_directories(voxhom_analysis_static PUBLIC include)
target_link_libraries(voxhom_analysis_static PUBLIC voxhom_filters_static)

add_library(voxhom_analysis SHARED ${objects} $<TARGET_OBJECTS:voxhom_base> ../filters/values.c)
target_link_libraries(voxhom_analysis PUBLIC voxhom_filters PRIVATE voxhom_core_needs)
target_include_directories(voxhom_analysis
                           INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(voxhom_analysis PROPERTIES VERSION ${PROJECT_VERSION}
                                                 SOVERSION ${PROJECT_VERSION_MAJOR})
