find_program(HEAPWARD_PYTHON python3 HINTS /usr/bin REQUIRED)

# add_unittest(NAME SECONDS [MODULE]) runs one module of the calling folder, or all, against the
# built command and with this folder's support.py at hand.
function(add_unittest name seconds)
  add_test(NAME ${name} COMMAND ${HEAPWARD_PYTHON} -B -m unittest ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${seconds}
    ENVIRONMENT "HEAPWARD=$<TARGET_FILE:heapward>;PYTHONPATH=${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
endfunction()

# Makes each test_NAME.py of the calling folder the test SUITE.NAME.
function(add_unittest_for_each_module suite seconds)
  file(GLOB modules CONFIGURE_DEPENDS test_*.py)
  foreach(module IN LISTS modules)
    get_filename_component(name ${module} NAME_WE)
    string(REGEX REPLACE "^test_" "${suite}." test ${name})
    add_unittest(${test} ${seconds} ${name})
  endforeach()
endfunction()
