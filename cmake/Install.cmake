# The installed tree. Its files find each other by relative paths, so that it can be moved.

include(CMakePackageConfigHelpers)

if(APPLE)
  set(beside @loader_path)
elseif(NOT WIN32)
  set(beside $ORIGIN)
  set_property(TARGET voxhom voxhom_filters voxhom_analysis APPEND
               PROPERTY LINK_OPTIONS LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map
                                     LINKER:-z,nodelete) # FFTW and OpenMP keep pointers into them
  if(NOT VOXHOM_SANITIZE) # clang leaves the sanitizers' symbols to the program
    # No library reaches another's private functions; without this, only its users would find out.
    set_property(TARGET voxhom voxhom_filters voxhom_analysis APPEND
                 PROPERTY LINK_OPTIONS LINKER:--no-undefined)
  endif()
endif()
set_target_properties(voxhom_filters PROPERTIES EXPORT_NAME filters INSTALL_RPATH "${beside}")
set_target_properties(voxhom_analysis PROPERTIES EXPORT_NAME analysis INSTALL_RPATH "${beside}")
install(TARGETS voxhom voxhom_filters voxhom_analysis EXPORT voxhom
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY libcore/include/ filters/include/ analysis/include/ TYPE INCLUDE)

set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/voxhom)
install(EXPORT voxhom NAMESPACE voxhom:: FILE voxhomConfig.cmake DESTINATION ${folder})
write_basic_package_version_file(voxhomConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/voxhomConfigVersion.cmake DESTINATION ${folder})

function(install_pkg_config library pc_name pc_requires)
  file(RELATIVE_PATH pc_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  string(REGEX REPLACE "/$" "" pc_prefix ${pc_prefix})
  configure_file(cmake/voxhom.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
install_pkg_config(voxhom voxhom "")
install_pkg_config(voxhom_filters voxhom-filters voxhom)
install_pkg_config(voxhom_analysis voxhom-analysis voxhom-filters)

install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs samples/c-api TYPE DOC)

get_property(tools GLOBAL PROPERTY VOXHOM_TOOL_TARGETS)
if(tools)
  install(TARGETS ${tools})
endif()

if(NOT VOXHOM_PYTHON OR CMAKE_CROSSCOMPILING)
  message(STATUS "No man pages or shell completion: they need python3, and tools that run here")
  return()
endif()
set(share ${PROJECT_BINARY_DIR}/share)
set(script ${PROJECT_SOURCE_DIR}/cmake/manuals.py)
foreach(tool ${tools})
  get_target_property(name ${tool} OUTPUT_NAME)
  set(page ${share}/man/man1/${name}.1)
  set(bash ${share}/bash-completion/completions/${name})
  set(zsh ${share}/zsh/site-functions/_${name})
  add_custom_command(
    OUTPUT ${page} ${bash} ${zsh}
    COMMAND ${VOXHOM_PYTHON} ${script} $<TARGET_FILE:${tool}> ${PROJECT_VERSION} ${page} ${bash} ${zsh}
    DEPENDS ${tool} ${script}
    VERBATIM)
  add_custom_target(${name}-manual ALL DEPENDS ${page} ${bash} ${zsh})
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${bash} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES ${zsh} DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
endforeach()
