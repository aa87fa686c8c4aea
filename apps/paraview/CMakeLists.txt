# The plugin finds the Python package by a relative path, the same in the build and installed trees.
set(folder share/voxhom/paraview)
configure_file(voxhom_paraview.py ${PROJECT_BINARY_DIR}/${folder}/voxhom_paraview.py COPYONLY)
install(FILES voxhom_paraview.py DESTINATION ${folder})
