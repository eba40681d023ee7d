cmake_minimum_required(VERSION 3.21)
project(Heapward VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A debugging allocator that finds heap bugs in unmodified programs")

option(HEAPWARD_BUILD_TOOL "Build the heapward command" ON)
option(HEAPWARD_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HEAPWARD_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(HEAPWARD_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
else()
  include(tools/packaging/subproject.cmake)
endif()
if(HEAPWARD_INSTALL)
  include(GNUInstallDirs)
else()
  set(CMAKE_INSTALL_FULL_BINDIR ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_INSTALL_FULL_LIBDIR ${PROJECT_BINARY_DIR}/lib)
  set(CMAKE_INSTALL_FULL_DATADIR ${PROJECT_BINARY_DIR}/share)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS ON)
# The command and the library find each other by these. $<1:> keeps a generator with several
# configurations from adding a folder for each.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/bin>)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/lib>)

# What all of the product's source is compiled with. Tests take the headers but not the warnings.
add_library(heapward_headers INTERFACE)
target_include_directories(heapward_headers INTERFACE lib include)
target_compile_definitions(heapward_headers INTERFACE
  _GNU_SOURCE HEAPWARD_VERSION="${PROJECT_VERSION}")
add_library(heapward_warnings INTERFACE)
target_compile_options(heapward_warnings INTERFACE
  -Wall -Wextra -Wconversion -Wshadow $<$<BOOL:${HEAPWARD_WERROR}>:-Werror>)

add_subdirectory(lib)
if(HEAPWARD_BUILD_TOOL)
  add_subdirectory(tools/heapward)
  add_subdirectory(tools/gdb)
  add_subdirectory(tools/packaging)
endif()
if(HEAPWARD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
