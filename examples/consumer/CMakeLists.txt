# A project of your own that uses an installed Lowland.
cmake_minimum_required(VERSION 3.22)
project(unroll LANGUAGES CXX)

find_package(lowland 0.1 REQUIRED)

add_executable(unroll unroll.cpp)
target_link_libraries(unroll PRIVATE lowland::lowland)
