# The quick jobs. `tools/dev soak` runs all.
include(../programs/harness/harness.cmake)
foreach(job bash gcc git perl python sqlite xz)
  add_harness_test(soak.${job} ${CMAKE_CURRENT_SOURCE_DIR}/soak.py ${job})
endforeach()
