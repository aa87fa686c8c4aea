# The package loads one library, through ctypes, that holds the solver, filters and analyses: so one
# build serves every Python, ParaView's too, and a wheel needs no search path for libraries.

set(folder lib/python3/dist-packages/voxhom)

add_library(voxhom_python MODULE ${VOXHOM_CORE_OBJECTS} $<TARGET_OBJECTS:voxhom_filters_objects>
                                 $<TARGET_OBJECTS:voxhom_analysis_objects>)
target_link_libraries(voxhom_python PRIVATE voxhom_core_needs)
set_target_properties(voxhom_python PROPERTIES PREFIX lib
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/voxhom voxhom/*.py voxhom/py.typed)
foreach(source ${sources})
  configure_file(voxhom/${source} ${PROJECT_BINARY_DIR}/${folder}/${source} COPYONLY)
endforeach()

if(SKBUILD)
  set(folder voxhom)
endif()
list(TRANSFORM sources PREPEND voxhom/)
install(TARGETS voxhom_python DESTINATION ${folder} COMPONENT python)
install(FILES ${sources} DESTINATION ${folder} COMPONENT python)
