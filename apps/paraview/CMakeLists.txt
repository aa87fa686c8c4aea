# voxhom.xml finds the Python modules by a relative path, the same in the build and installed trees.
function(place file folder)
  configure_file(${file} ${PROJECT_BINARY_DIR}/${folder}/${file} COPYONLY)
  install(FILES ${file} DESTINATION ${folder})
endfunction()
place(voxhom.xml share/voxhom/paraview)
place(voxhom_paraview.py lib/python3/dist-packages)
