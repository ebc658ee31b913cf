cmake_minimum_required(VERSION 3.22)
project(unreliability CXX)

find_package(rarenet 0.1 REQUIRED)
add_executable(unreliability main.cpp)
target_link_libraries(unreliability PRIVATE rarenet::rarenet)
