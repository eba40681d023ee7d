find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# LAYER/NAME.c is a cmocka program that tests the library heapward_LAYER, with assertions if it
# has them.
glob_tests(sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
foreach(source IN LISTS sources)
  get_filename_component(layer ${source} DIRECTORY)
  get_filename_component(name ${source} NAME_WE)
  if(TARGET heapward_${layer})
    set(target unit_${layer}_${name})
    add_executable(${target} ${source})
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_include_directories(${target} PRIVATE .)
    if(layer STREQUAL tool)
      target_compile_definitions(${target} PRIVATE
        SAMPLES_FOLDER="${PROJECT_SOURCE_DIR}/tests/samples")
    endif()
    target_link_libraries(${target} PRIVATE PkgConfig::CMOCKA
      $<IF:$<TARGET_EXISTS:heapward_${layer}_assertions>,heapward_${layer}_assertions,heapward_${layer}>)
    add_test(NAME unit.${layer}.${name} COMMAND ${target})
    set_tests_properties(unit.${layer}.${name} PROPERTIES SKIP_RETURN_CODE 77)
  elseif(HEAPWARD_BUILD_TOOL AND NOT layer STREQUAL exact) # which needs x86-64 and Zydis
    message(FATAL_ERROR "tests/unit/${source} tests heapward_${layer}, which is no target")
  endif()
endforeach()
