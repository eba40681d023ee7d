# Each test_NAME.py is a unittest module that drives the built command.
if(NOT TARGET heapward)
  return()
endif()
find_program(HEAPWARD_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module IN LISTS modules)
  get_filename_component(name ${module} NAME_WE)
  string(REGEX REPLACE "^test_" "cli." test ${name})
  add_test(NAME ${test} COMMAND ${HEAPWARD_PYTHON} -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${test} PROPERTIES TIMEOUT 120 ENVIRONMENT HEAPWARD=$<TARGET_FILE:heapward>)
endforeach()
