# Sets static_libraries. Loading the command's shared libraries takes longer than a whole small test
# program, so it links their archives where those exist and suffice. The shared ones follow them on
# the link line, and --as-needed drops them.
option(HEAPWARD_STATIC_DEPENDENCIES "Link the command's libraries statically where possible" ON)
include(CheckCSourceCompiles)

function(heapward_find_archives result)
  foreach(name IN ITEMS glib-2.0 pcre2-8 jansson dw elf zstd z lzma bz2)
    find_library(HEAPWARD_ARCHIVE_${name} lib${name}.a HINTS ${HEAPWARD_TOOL_NEEDS_LIBRARY_DIRS})
    if(NOT HEAPWARD_ARCHIVE_${name})
      return()
    endif()
    list(APPEND archives ${HEAPWARD_ARCHIVE_${name}})
  endforeach()
  set(CMAKE_REQUIRED_LIBRARIES ${archives} m)
  check_c_source_compiles("
    void dwfl_standard_find_debuginfo(void), g_string_new(void), json_object(void);
    int main(void) { dwfl_standard_find_debuginfo(); g_string_new(); json_object(); }"
    HEAPWARD_ARCHIVES_LINK)
  if(HEAPWARD_ARCHIVES_LINK)
    set(${result} ${archives} PARENT_SCOPE)
  endif()
endfunction()

set(static_libraries "")
if(HEAPWARD_STATIC_DEPENDENCIES)
  heapward_find_archives(static_libraries)
endif()
