find_program(HEAPWARD_PYTHON python3 HINTS /usr/bin REQUIRED)

# add_harness_test(NAME SCRIPT [ARGUMENT...]) runs Python with this folder's modules at hand.
function(add_harness_test name)
  add_test(NAME ${name} COMMAND ${HEAPWARD_PYTHON} ${ARGN})
  set(environment PYTHONPATH=${CMAKE_CURRENT_FUNCTION_LIST_DIR}
                  HEAPWARD_BUILD=${Heapward_BINARY_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300
                       SKIP_RETURN_CODE 77)
endfunction()
