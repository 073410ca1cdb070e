# Builds the C library with cargo, and installs it with its headers and its files for pkg-config and CMake.
cmake_minimum_required(VERSION 3.20)
cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH root)
file(STRINGS "${root}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(selvedge VERSION ${version} LANGUAGES C)

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
find_program(CARGO cargo REQUIRED)
set(SELVEDGE_PROFILE release CACHE STRING "The cargo profile")
set(SELVEDGE_TARGET_DIR "${root}/target" CACHE PATH "Where cargo builds")
string(REGEX REPLACE "^dev$" debug folder "${SELVEDGE_PROFILE}")
set(built "${SELVEDGE_TARGET_DIR}/${folder}/libselvedge_c")

add_custom_target(library ALL USES_TERMINAL VERBATIM
  COMMAND "${CARGO}" build --locked --package selvedge-capi --profile ${SELVEDGE_PROFILE}
          --manifest-path "${root}/Cargo.toml" --target-dir "${SELVEDGE_TARGET_DIR}")

# build.rs gives the shared library this name too.
if(APPLE)
  set(soname libselvedge.0.dylib)
  set(system_libraries m)
else()
  set(soname libselvedge.so.0)
  set(system_libraries m pthread dl)
endif()
set(link "libselvedge${CMAKE_SHARED_LIBRARY_SUFFIX}")
file(CREATE_LINK ${soname} "${CMAKE_CURRENT_BINARY_DIR}/${link}" SYMBOLIC)
install(PROGRAMS "${built}${CMAKE_SHARED_LIBRARY_SUFFIX}" TYPE LIB RENAME ${soname})
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/${link}" TYPE LIB)
install(FILES "${built}.a" TYPE LIB RENAME libselvedge.a)
install(DIRECTORY include/ TYPE INCLUDE)

# Both kinds of file find the others from their own place, so the installed tree can be moved.
file(RELATIVE_PATH library_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN system_libraries " -l" system_flags)
configure_file(cmake/selvedge.pc.in selvedge.pc @ONLY)
configure_file(cmake/selvedgeConfig.cmake.in selvedgeConfig.cmake @ONLY)
write_basic_package_version_file(selvedgeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/selvedge.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/selvedgeConfig.cmake" "${CMAKE_CURRENT_BINARY_DIR}/selvedgeConfigVersion.cmake"
        cmake/selvedgeOcct.cmake DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/selvedge")
