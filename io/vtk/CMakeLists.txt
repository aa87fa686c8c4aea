find_package(VTK REQUIRED COMPONENTS CommonCore CommonDataModel IOCore IOXML IOXMLParser)
find_package(OpenMP REQUIRED COMPONENTS CXX)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)

# The C++ that stands behind image_reader.h and image_writer.h. Nothing else sees VTK.
add_library(voxhom_vtk STATIC array_parser.cpp image_reader.cpp image_writer.cpp)
target_link_libraries(
  voxhom_vtk PRIVATE voxhom_io OpenMP::OpenMP_CXX PkgConfig::DEFLATE VTK::CommonCore
                     VTK::CommonDataModel VTK::IOCore VTK::IOXML VTK::IOXMLParser)

file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(voxhom_io PRIVATE ${sources})
target_link_libraries(voxhom_io PRIVATE voxhom_vtk)
