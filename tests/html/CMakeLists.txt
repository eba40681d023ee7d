# One test, so that one browser serves all the modules.
if(NOT TARGET heapward)
  return()
endif()
find_program(HEAPWARD_PYTHON python3 HINTS /usr/bin REQUIRED)

add_test(NAME html.pages COMMAND ${HEAPWARD_PYTHON} -B -m unittest
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(html.pages PROPERTIES TIMEOUT 300 SKIP_REGULAR_EXPRESSION "OK \\(skipped"
  ENVIRONMENT "HEAPWARD=$<TARGET_FILE:heapward>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/../cli")
