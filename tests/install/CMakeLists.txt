# Each test_NAME.py is a unittest module that uses Heapward from outside the checkout.
if(NOT TARGET heapward_packaged)
  return()
endif()
find_program(HEAPWARD_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module IN LISTS modules)
  get_filename_component(name ${module} NAME_WE)
  string(REGEX REPLACE "^test_" "install." test ${name})
  add_test(NAME ${test} COMMAND ${HEAPWARD_PYTHON} -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${test} PROPERTIES TIMEOUT 600
    ENVIRONMENT "HEAPWARD=$<TARGET_FILE:heapward>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
endforeach()
# It builds the product again, so it should start first.
set_tests_properties(install.fetch PROPERTIES COST 1000)
