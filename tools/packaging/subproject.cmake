# Keeps a parent project's ways out of Heapward's build. All of this ends with Heapward's folder.
option(HEAPWARD_OPTIMIZE "Optimise Heapward whatever the parent project's build type" ON)

foreach(property IN ITEMS COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES LINK_LIBRARIES
                          LINK_OPTIONS)
  set_property(DIRECTORY PROPERTY ${property} "")
endforeach()
foreach(setting IN ITEMS ARCHIVE_OUTPUT_DIRECTORY C_CLANG_TIDY C_CPPCHECK COMPILE_WARNING_AS_ERROR
                         INTERPROCEDURAL_OPTIMIZATION UNITY_BUILD)
  set(CMAKE_${setting} "")
endforeach()

# Flags may name the target machine, so they stay, but for those that an allocator cannot bear.
set(unbearable "(^| )(-Werror|-W?pedantic|-std=|-f(no-)?sanitize|--coverage|-fprofile-|-ftest-cov)")
function(heapward_sift_flags suffix)
  foreach(kind IN ITEMS C EXE_LINKER SHARED_LINKER)
    string(REGEX REPLACE "${unbearable}[^ ]*" "" flags "${CMAKE_${kind}_FLAGS${suffix}}")
    set(CMAKE_${kind}_FLAGS${suffix} "${flags}" PARENT_SCOPE)
  endforeach()
endfunction()

heapward_sift_flags("")
foreach(configuration IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
  string(TOUPPER ${configuration} configuration)
  heapward_sift_flags(_${configuration})
  set(CMAKE_${configuration}_POSTFIX "")
  set(CMAKE_INTERPROCEDURAL_OPTIMIZATION_${configuration} OFF)
  unset(CMAKE_ARCHIVE_OUTPUT_DIRECTORY_${configuration})
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY_${configuration} ${PROJECT_BINARY_DIR}/lib)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY_${configuration} ${PROJECT_BINARY_DIR}/bin)
endforeach()

if(HEAPWARD_OPTIMIZE)
  add_compile_options(-O2 -DNDEBUG)
endif()
