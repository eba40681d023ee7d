# CPack runs this on the staged files. Debian compresses manual pages, and its zsh does not look in
# /usr/share/zsh/site-functions.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
set(share ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share)
file(GLOB pages ${share}/man/man1/*.1)
if(pages)
  execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
  file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
endif()

# gdb loads Heapward's commands by itself when it finds them under the library's path.
set(root ${CPACK_TEMPORARY_DIRECTORY})
file(GLOB_RECURSE libraries RELATIVE ${root} ${root}/libheapward.so)
foreach(library IN LISTS libraries)
  get_filename_component(folder ${share}/gdb/auto-load/${library} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  file(RELATIVE_PATH script ${folder} ${share}/heapward/heapward.py)
  file(CREATE_LINK ${script} ${folder}/libheapward.so-gdb.py SYMBOLIC)
endforeach()
