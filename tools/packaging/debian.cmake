# `cpack` in the build folder makes a .deb.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME heapward)
set(CPACK_PACKAGE_CONTACT "The Heapward project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "debugging allocator that finds heap bugs in unmodified programs")
set(CPACK_PACKAGE_DESCRIPTION
  "Reports leaks, overruns, use after free and bad frees without a rebuild.
heapward-valgrind stands in for Memcheck under CTest and Meson.")
set(CPACK_INSTALL_CMAKE_PROJECTS
  ${PROJECT_BINARY_DIR} ${PROJECT_NAME} heapward_common /
  ${PROJECT_BINARY_DIR} ${PROJECT_NAME} heapward_packaged /)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian_layout.cmake)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libunwind8) # loaded with dlopen(), which dpkg-shlibdeps cannot see
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gdb, libc6-dbg")

# Debian has libiberty as an archive only, so its notices travel with the programs.
file(READ copyright.in copyright)
set(libiberty_notices /usr/share/doc/libiberty-dev/copyright)
if(EXISTS ${libiberty_notices})
  file(READ ${libiberty_notices} notices)
  string(APPEND copyright "\nThe notices of Debian's libiberty-dev follow.\n\n" "${notices}")
endif()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/copyright "${copyright}")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/copyright DESTINATION ${documents}
        COMPONENT heapward_packaged EXCLUDE_FROM_ALL)

set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)
