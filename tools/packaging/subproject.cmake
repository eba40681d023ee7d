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
endforeach()

# A parent's output folder for one configuration would come before those that the targets name. It
# may be in the cache, where no variable can hide it, so it is taken from the finished targets.
function(heapward_drop_configured_folders directory)
  get_property(targets DIRECTORY ${directory} PROPERTY BUILDSYSTEM_TARGETS)
  foreach(configuration IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER ${configuration} configuration)
    foreach(kind IN ITEMS ARCHIVE LIBRARY RUNTIME)
      set_property(TARGET ${targets} PROPERTY ${kind}_OUTPUT_DIRECTORY_${configuration})
    endforeach()
  endforeach()
  get_property(subdirectories DIRECTORY ${directory} PROPERTY SUBDIRECTORIES)
  foreach(subdirectory IN LISTS subdirectories)
    heapward_drop_configured_folders(${subdirectory})
  endforeach()
endfunction()
cmake_language(DEFER CALL heapward_drop_configured_folders ${PROJECT_SOURCE_DIR})

if(HEAPWARD_OPTIMIZE)
  add_compile_options(-O2 -DNDEBUG)
endif()
