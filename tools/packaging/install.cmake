# Every installed file finds the others by a relative path, so the prefix can be moved.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME heapward_common)
set(documents ${CMAKE_INSTALL_DATAROOTDIR}/doc/heapward)

install(TARGETS heapward heapward-valgrind RUNTIME COMPONENT heapward_programs)
install(TARGETS heapward_packaged heapward-valgrind_packaged
        RUNTIME COMPONENT heapward_packaged EXCLUDE_FROM_ALL)
install(TARGETS heapward_preload)
if(TARGET heapward_preload_exact)
  install(TARGETS heapward_preload_exact LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/heapward-exact)
  # Zydis may lie where the loader does not look.
  set_target_properties(heapward_preload_exact PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE OPTIONAL FILES_MATCHING PATTERN *.h)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/tools/gdb/ DESTINATION ${CMAKE_INSTALL_DATADIR}/heapward
        FILES_MATCHING PATTERN *.py)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${documents})

# find_package(Heapward)
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Heapward)
configure_package_config_file(HeapwardConfig.cmake.in HeapwardConfig.cmake
  INSTALL_DESTINATION ${package_folder}
  PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(HeapwardConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES HeapwardAddTest.cmake ${CMAKE_CURRENT_BINARY_DIR}/HeapwardConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/HeapwardConfigVersion.cmake
        DESTINATION ${package_folder})

# pkg-config
cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
           OUTPUT_VARIABLE prefix_from_pkgconfig)
foreach(folder IN ITEMS BINDIR LIBDIR INCLUDEDIR)
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_${folder} BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
             OUTPUT_VARIABLE relative_${folder})
endforeach()
configure_file(heapward.pc.in heapward.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/heapward.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The command writes its own manual page and completion, so it must be able to run here.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  return()
endif()

function(heapward_generate kind file destination)
  add_custom_command(OUTPUT ${file} COMMAND heapward --generate=${kind} > ${file}
                     DEPENDS heapward VERBATIM)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file} DESTINATION ${destination} ${ARGN})
endfunction()

heapward_generate(bash heapward.bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
                  RENAME heapward)
heapward_generate(zsh _heapward ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
heapward_generate(man heapward.1 ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/heapward.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
        RENAME heapward-valgrind.1)
add_custom_target(heapward_reference ALL DEPENDS heapward.bash _heapward heapward.1)
