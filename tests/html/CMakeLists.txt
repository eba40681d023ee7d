# One test, so that one browser serves all the modules.
if(NOT TARGET heapward)
  return()
endif()
include(../cli/unittest.cmake)
add_unittest(html.pages 300)
set_tests_properties(html.pages PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped")
