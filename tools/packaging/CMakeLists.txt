# What other projects get: the same targets and heapward_add_test(), whether they fetch Heapward or
# find it installed.
add_library(heapward_header INTERFACE)
target_include_directories(heapward_header SYSTEM INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

add_library(Heapward::header ALIAS heapward_header)
add_library(Heapward::library ALIAS heapward_preload)
add_executable(Heapward::heapward ALIAS heapward)
add_executable(Heapward::heapward-valgrind ALIAS heapward-valgrind)
set(Heapward_VALGRIND ${PROJECT_BINARY_DIR}/bin/heapward-valgrind CACHE INTERNAL "")
include(HeapwardAddTest.cmake)

if(HEAPWARD_INSTALL)
  include(install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(debian.cmake)
  endif()
endif()
