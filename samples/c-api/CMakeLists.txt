# A project of its own, which uses an installed voxhom.
cmake_minimum_required(VERSION 3.21)
project(layers LANGUAGES C)

find_package(voxhom 1 REQUIRED)
add_executable(layers layers.c)
target_link_libraries(layers PRIVATE voxhom::voxhom)
