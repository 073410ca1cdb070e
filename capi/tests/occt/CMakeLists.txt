# Tests the installed adapter for Open CASCADE.
cmake_minimum_required(VERSION 3.20)
project(selvedge_occt_tests CXX)
find_package(selvedge 0.1 REQUIRED COMPONENTS occt)

add_executable(booleans booleans.cpp)
target_compile_options(booleans PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(booleans selvedge::occt)
foreach(toolkit TKPrim TKBO TKFillet)
  find_library(${toolkit} ${toolkit} REQUIRED)
  target_link_libraries(booleans "${${toolkit}}")
endforeach()
