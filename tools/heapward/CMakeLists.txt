find_package(PkgConfig REQUIRED)
pkg_check_modules(HEAPWARD_TOOL_NEEDS REQUIRED IMPORTED_TARGET libdw libelf jansson libzstd glib-2.0)
find_library(HEAPWARD_LIBIBERTY iberty REQUIRED)

# Everything but main(), so that unit tests can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS */*.c)
list(FILTER sources INCLUDE REGEX "/tools/heapward/[^/]+/.*\\.c$")
if(sources)
  add_library(heapward_tool STATIC ${sources})
  target_include_directories(heapward_tool PUBLIC .)
  target_link_libraries(heapward_tool
    PUBLIC heapward_format heapward_heap PkgConfig::HEAPWARD_TOOL_NEEDS ${HEAPWARD_LIBIBERTY} m
    PRIVATE heapward_warnings)
endif()
