cmake_minimum_required(VERSION 3.21)
project(
  voxhom
  VERSION 1.1.0
  DESCRIPTION "Conductivity, stiffness and permeability of micro-CT scans"
  LANGUAGES C)

option(VOXHOM_TOOLS "Build the command-line tools, which need VTK and libtiff" ON)
option(VOXHOM_TESTS "Build the tests" ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(CompilerSettings)
include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
# Debian's Python modules belong to the system's interpreter, which may not be the first on PATH.
find_program(VOXHOM_PYTHON python3 HINTS /usr/bin)

add_subdirectory(libcore)
add_subdirectory(filters)
add_subdirectory(analysis)
add_subdirectory(python)
if(VOXHOM_TOOLS)
  enable_language(CXX)
  # Debian's python3-paraview and libvtk9-dev exclude each other; the VTK of paraview-dev serves too.
  file(GLOB paraview_vtk /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/cmake/paraview-*/vtk)
  list(APPEND CMAKE_SYSTEM_PREFIX_PATH ${paraview_vtk})
  add_subdirectory(io)
  add_subdirectory(apps)
endif()
include(Install)
include(Package)
if(VOXHOM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
