pkg_check_modules(REPORT_PNG REQUIRED IMPORTED_TARGET GLOBAL libpng)

file(GLOB templates CONFIGURE_DEPENDS page/* scene/*.py)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/templates.c)
add_custom_command(
  OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${embedded} -P embed.cmake
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS embed.cmake ${templates}
  COMMENT "Embedding the report's page and view.py"
  VERBATIM)
# A rule serves only targets of its own folder, which voxhom_io is not.
add_library(voxhom_templates OBJECT ${embedded})

file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_io PRIVATE ${sources} $<TARGET_OBJECTS:voxhom_templates>)
target_link_libraries(voxhom_io PRIVATE PkgConfig::REPORT_PNG)
