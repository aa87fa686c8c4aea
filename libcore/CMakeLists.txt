# voxhom: the shared library, which exports the public header alone.
# voxhom_static: the same objects with their private functions, for the tools and the tests.

find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3>=3.3.9 fftw3f)
find_package(Threads REQUIRED)
foreach(name fftw3_threads fftw3f_threads)
  find_library(VOXHOM_${name} ${name} HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)
endforeach()
pkg_check_modules(GSL REQUIRED IMPORTED_TARGET GLOBAL gsl)

add_library(voxhom_core_needs INTERFACE)
target_include_directories(voxhom_core_needs INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/include)
target_link_libraries(voxhom_core_needs INTERFACE OpenMP::OpenMP_C Threads::Threads PkgConfig::GSL m
                      ${VOXHOM_fftw3_threads} ${VOXHOM_fftw3f_threads} PkgConfig::FFTW)

# These hold no public function, so each shared library may have a hidden copy.
file(GLOB base_sources CONFIGURE_DEPENDS base/*.c grid/specimen.c grid/outside.c)
add_library(voxhom_base OBJECT ${base_sources})
target_link_libraries(voxhom_base PRIVATE voxhom_core_needs)

# The engine and the kernels of each physics are compiled once for each precision and instruction
# set, but for the few files that hold no `real`; engine/variant.c picks at run time.
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS engine/*.c)
file(GLOB kernel_sources CONFIGURE_DEPENDS physics/*/kernels/*.c)
list(APPEND engine_sources ${kernel_sources})
list(FILTER engine_sources EXCLUDE REGEX "/(variant|lengths|monitor)\\.c$")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${base_sources} ${engine_sources})
list(FILTER sources EXCLUDE REGEX "/parallel/mpi/[^/]*$")
add_library(voxhom_core OBJECT ${sources})
target_link_libraries(voxhom_core PRIVATE voxhom_core_needs)
set_property(SOURCE grid/fibres/fibres.c grid/fibres/structure.c
             PROPERTY COMPILE_OPTIONS -fno-trapping-math -fno-math-errno)
set_property(SOURCE about.c PROPERTY COMPILE_DEFINITIONS VOXHOM_VERSION="${PROJECT_VERSION}")
set(objects $<TARGET_OBJECTS:voxhom_base> $<TARGET_OBJECTS:voxhom_core>)

# Loops over a node's few links are slower when vectorised.
set_property(SOURCE engine/multigrid/graph.c PROPERTY COMPILE_OPTIONS -fno-tree-vectorize
                                                                      -fno-tree-slp-vectorize)
function(add_engine precision instructions)
  set(name voxhom_engine_${precision}_${instructions})
  add_library(${name} OBJECT ${engine_sources})
  target_link_libraries(${name} PRIVATE voxhom_core_needs)
  target_compile_definitions(${name} PRIVATE VH_VARIANT=${precision}_${instructions}
                                             $<$<STREQUAL:${precision},single>:VH_SINGLE>)
  # The kernels pass vectors only to functions that are inlined, so their ABI does not matter.
  target_compile_options(${name} PRIVATE -ffp-contract=fast -fno-trapping-math -fno-math-errno
                                         -Wno-psabi ${ARGN})
  set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_engine(single avx2 -mavx2 -mfma)
  add_engine(double avx2 -mavx2 -mfma)
  target_compile_definitions(voxhom_core PRIVATE VH_HAS_AVX2)
  if(NOT VOXHOM_SANITIZE)
    add_engine(single avx512 -mavx512f -mavx512vl -mavx512bw -mavx512dq -mfma)
    target_compile_definitions(voxhom_core PRIVATE VH_HAS_AVX512)
  endif()
endif()
add_engine(single portable)
add_engine(double portable)

set(VOXHOM_CORE_OBJECTS ${objects} PARENT_SCOPE)
add_library(voxhom_static STATIC ${objects})
target_link_libraries(voxhom_static PUBLIC voxhom_core_needs)

add_library(voxhom SHARED ${objects})
target_link_libraries(voxhom PRIVATE voxhom_core_needs)
target_include_directories(voxhom INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(voxhom PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
