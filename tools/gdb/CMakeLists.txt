# The library finds the scripts beside it, in the build folder as in an installation.
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py)
foreach(script IN LISTS scripts)
  configure_file(${script} ${PROJECT_BINARY_DIR}/share/heapward/${script} COPYONLY)
endforeach()
