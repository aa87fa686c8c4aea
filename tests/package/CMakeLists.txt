# What users install, tried outside the checkout. Programs that are not instrumented cannot load
# sanitized libraries, so these belong to ordinary builds.
if(VOXHOM_SANITIZE OR NOT VOXHOM_TOOLS)
  return()
endif()

# Installing writes a manifest into the build folder, so it is done once, for all.
set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
add_test(NAME package/install
         COMMAND sh -c "rm -rf \"$2\" && \"$0\" --install \"$1\" --prefix \"$2\"" ${CMAKE_COMMAND}
                 ${PROJECT_BINARY_DIR} ${prefix})
set_tests_properties(package/install PROPERTIES FIXTURES_SETUP installed LABELS slow)

file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  add_pytest(package/${name} ${module} VOXHOM_BIN=${PROJECT_BINARY_DIR}/bin VOXHOM_PREFIX=${prefix})
  set_tests_properties(package/${name} PROPERTIES FIXTURES_REQUIRED installed COST 60 LABELS slow)
endforeach()
