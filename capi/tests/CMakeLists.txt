# Tests an installed library, shared and static.
cmake_minimum_required(VERSION 3.20)
project(selvedge_tests C)
find_package(selvedge 0.1 REQUIRED)
find_package(Threads REQUIRED)

foreach(kind selvedge static)
  add_executable(with_${kind} api.c)
  target_compile_options(with_${kind} PRIVATE -std=c99 -Wall -Wextra -Wpedantic -Werror)
  target_link_libraries(with_${kind} selvedge::${kind} Threads::Threads m)
endforeach()
