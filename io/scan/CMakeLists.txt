pkg_check_modules(SCAN REQUIRED IMPORTED_TARGET GLOBAL libtiff-4>=4.1 expat libpng libjpeg zlib)
# Older packages of libdeflate have no file for pkg-config.
find_library(DEFLATE_LIBRARY deflate REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/formats/modules/")
target_sources(voxhom_io PRIVATE ${sources})
target_link_libraries(voxhom_io PUBLIC PkgConfig::SCAN ${DEFLATE_LIBRARY} ${CMAKE_DL_LIBS})

# These libraries bring dozens of others, so table.c loads each reader when a file needs it.
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET hdf5>=1.10.5)
pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)
# DCMTK's files for pkg-config and CMake ask for packages that its libraries do not need.
find_path(DCMTK_INCLUDE_DIR dcmtk/config/osconfig.h REQUIRED)
foreach(name dcmjpls dcmjpeg dcmdata oflog ofstd)
  find_library(DCMTK_${name} ${name} REQUIRED)
  list(APPEND dcmtk ${DCMTK_${name}})
endforeach()
function(add_reader name needs)
  list(TRANSFORM ARGN PREPEND formats/modules/)
  add_library(voxhom_${name} MODULE formats/modules/${name}.c ${ARGN})
  target_link_libraries(voxhom_${name} PRIVATE voxhom_io ${needs})
  target_link_options(voxhom_${name} PRIVATE LINKER:--exclude-libs,ALL)
  set_target_properties(voxhom_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/voxhom)
  install(TARGETS voxhom_${name} DESTINATION lib/voxhom)
endfunction()
add_reader(hdf5 PkgConfig::HDF5 hdf5_volume.c)
add_reader(matlab "PkgConfig::MATIO;PkgConfig::HDF5" hdf5_volume.c)
add_reader(dicom "${dcmtk}" dicom_file.cpp)
target_include_directories(voxhom_dicom SYSTEM PRIVATE ${DCMTK_INCLUDE_DIR})
