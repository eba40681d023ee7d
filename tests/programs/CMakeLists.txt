# One tiny program a bug; docs/testing.md describes their comments.
# This folder also builds on its own, which is how it is cross-compiled.
cmake_minimum_required(VERSION 3.21)
project(HeapwardPrograms LANGUAGES C CXX)

include(harness/harness.cmake)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
# Like a distribution's binaries, but the compiler may not optimise a bug away.
add_compile_options(-O1 -g -fomit-frame-pointer -fno-builtin -fno-allocation-dce -pthread
                    -U_FORTIFY_SOURCE -Wno-deprecated-declarations -Wno-alloc-size-larger-than
                    -Wno-free-nonheap-object $<$<COMPILE_LANGUAGE:CXX>:-Wno-mismatched-new-delete>)
add_compile_definitions(_GNU_SOURCE PLUGIN_FOLDER="${CMAKE_LIBRARY_OUTPUT_DIRECTORY}")
add_link_options(-pthread)
include_directories(harness ../../include)
add_library(program_harness OBJECT harness/harness.c)
add_custom_target(programs)

# Each program is the test program.GROUP.NAME, and VARIANT.GROUP.NAME for each of these rows of
# harness/variants.py.
set(variants old-kernel)
if(HEAPWARD_BUILD_TOOL AND TARGET heapward_preload_assertions)
  list(APPEND variants assertions exact)
  # The command preloads the library that is beside it.
  set(copy ${Heapward_BINARY_DIR}/assertions/bin/heapward)
  add_custom_command(OUTPUT ${copy} DEPENDS heapward
                     COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:heapward> ${copy})
  add_custom_target(assertions_command ALL DEPENDS ${copy})
endif()

# Applies the source's "// flags:" comment.
function(apply_flags target source)
  file(STRINGS ${source} flags REGEX "^// flags: ")
  string(REPLACE "// flags: " "" flags "${flags}")
  string(REPLACE "PLUGIN_FOLDER" "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}" flags "${flags}")
  separate_arguments(flags UNIX_COMMAND "${flags}")
  target_compile_options(${target} PRIVATE ${flags})
  target_link_options(${target} PRIVATE ${flags})
  add_dependencies(programs ${target})
endfunction()

function(add_program source name)
  string(REPLACE / . dotted ${name})
  set(target program.${dotted})
  add_executable(${target} ${source} $<TARGET_OBJECTS:program_harness>)
  get_filename_component(group ${name} DIRECTORY)
  get_filename_component(file ${name} NAME)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file}
                        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${group})
  target_compile_definitions(${target} PRIVATE ${ARGN})
  apply_flags(${target} ${source})
  if(HEAPWARD_BUILD_TOOL AND NOT group STREQUAL scenarios)
    set(check ${CMAKE_CURRENT_SOURCE_DIR}/harness/check.py ${name})
    add_harness_test(${target} ${check})
    if(group MATCHES "^(exact|requests|unwritten)$") # the variant `exact` has assertions too
      list(REMOVE_ITEM variants assertions)
    endif()
    foreach(variant IN LISTS variants)
      add_harness_test(${variant}.${dotted} ${check} --variant=${variant})
    endforeach()
  endif()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c */*.cpp)
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  list(FILTER sources EXCLUDE REGEX "^(exact|requests|unwritten)/|random_requests")
endif()
foreach(source IN LISTS sources)
  string(REGEX REPLACE "\\.[a-z]+$" "" name ${source})
  if(name MATCHES "^plugins/(.*)")
    add_library(plugin.${CMAKE_MATCH_1} MODULE ${source})
    set_target_properties(plugin.${CMAKE_MATCH_1} PROPERTIES PREFIX "" OUTPUT_NAME ${CMAKE_MATCH_1})
    apply_flags(plugin.${CMAKE_MATCH_1} ${source})
  elseif(name MATCHES "^elements/")
    foreach(element char wchar_t int64_t)
      add_program(${source} ${name}-${element} ELEMENT=${element})
    endforeach()
  elseif(NOT name MATCHES "^harness/")
    add_program(${source} ${name})
  endif()
endforeach()

if(HEAPWARD_BUILD_TOOL)
  glob_tests(scenarios scenarios/*.py)
  foreach(scenario IN LISTS scenarios)
    get_filename_component(name ${scenario} NAME_WE)
    add_harness_test(scenario.${name} ${run_unittests} ${scenario})
  endforeach()
endif()
