# voxhom_apps: what the tools share. Each folder adds its own sources and needs, and each voxhom*.c
# is the main of the executable of that name. VOXHOM_TOOL_TARGETS, a global property, lists those.

add_library(voxhom_apps STATIC)
target_link_libraries(voxhom_apps PUBLIC voxhom_io voxhom_analysis_static)

file(GLOB mains CONFIGURE_DEPENDS voxhom*.c)
foreach(main ${mains})
  # The suffix keeps the tool voxhom apart from the library of that name.
  get_filename_component(name ${main} NAME_WE)
  add_executable(${name}-tool ${main})
  set_target_properties(${name}-tool PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${name}-tool PRIVATE voxhom_apps)
  set_property(GLOBAL APPEND PROPERTY VOXHOM_TOOL_TARGETS ${name}-tool)
endforeach()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
