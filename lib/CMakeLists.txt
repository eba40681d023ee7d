# A prefetch for writing, which older processors take for no instruction at all.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(tuning -mprfchw)
endif()
file(RELATIVE_PATH command_from_library
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR}/heapward)
file(RELATIVE_PATH script_from_library
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR}/heapward/heapward.py)

# --exact translates x86-64 code, and decodes it with Zydis.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  find_library(HEAPWARD_ZYDIS_LIBRARY Zydis)
  find_path(HEAPWARD_ZYDIS_HEADERS Zydis/Zydis.h)
  if(HEAPWARD_ZYDIS_LIBRARY AND HEAPWARD_ZYDIS_HEADERS)
    set(has_exact_mode ON)
  else()
    message(WARNING "Zydis was not found (libzydis-dev), so --exact will not be available")
  endif()
endif()

# Adds heapward_NAME${flavour} from the folder, on top of the layers that follow.
function(heapward_layer folder type)
  string(REPLACE / _ name ${folder})
  set(target heapward_${name}${flavour})
  if(type STREQUAL OBJECT)
    set(target heapward_${name}_objects${flavour})
  endif()
  set(below ${ARGN})
  list(TRANSFORM below REPLACE ".+" "heapward_\\0${flavour}")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.c)
  list(FILTER sources EXCLUDE REGEX "^${folder}/exact/")
  add_library(${target} ${type} ${sources})
  # The library runs on the program's stacks, which may be tiny.
  target_compile_options(${target} PRIVATE -Wvla -Walloca -Wframe-larger-than=1280)
  # Vectorising packs the two ends of each range into one register, and then unpacks them again.
  target_compile_options(${target} PRIVATE ${tuning} -fdata-sections -fno-tree-slp-vectorize)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  target_link_libraries(${target} PUBLIC heapward_headers ${below} PRIVATE heapward_warnings)
endfunction()

# Links a libheapward.so from the object libraries that follow.
function(heapward_preloadable target)
  set(versions ${CMAKE_CURRENT_SOURCE_DIR}/preload/versions.map)
  add_library(${target} SHARED)
  target_link_libraries(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME heapward LINK_DEPENDS ${versions})
  # Lazy binding would take a large frame on a small stack, and unloading would strand the heap.
  target_link_options(${target} PRIVATE
    LINKER:-z,initfirst,-z,now,-z,nodelete,-z,defs,-Bsymbolic-functions,--version-script=${versions})
  # This gathers the small variables, which would otherwise lie between buffers, on a few pages.
  target_link_options(${target} PRIVATE LINKER:--sort-section=alignment)
endfunction()

# One static library a layer, so that each can be tested alone, and libheapward.so on top.
function(heapward_library flavour)
  heapward_layer(base STATIC)
  heapward_layer(format STATIC base)
  heapward_layer(heap STATIC base)
  heapward_layer(os STATIC base)
  heapward_layer(stack STATIC os)
  heapward_layer(block STATIC stack heap format)
  heapward_layer(leak STATIC block)
  heapward_layer(preload OBJECT leak)

  set(objects heapward_preload_objects${flavour})
  target_compile_definitions(${objects} PRIVATE
    HEAPWARD_COMMAND_FROM_LIBRARY="${command_from_library}"
    HEAPWARD_SCRIPT_FROM_LIBRARY="${script_from_library}")
  # It defines the functions that the compiler and glibc's headers would otherwise reason about.
  target_compile_options(${objects} PRIVATE -fno-builtin -U_FORTIFY_SOURCE)
  heapward_preloadable(heapward_preload${flavour} ${objects})
  if(NOT has_exact_mode)
    return()
  endif()

  # The same once more with the translator, which has a stack of its own.
  heapward_layer(exact STATIC os)
  target_compile_options(heapward_exact${flavour} PRIVATE -Wframe-larger-than=8192)
  target_include_directories(heapward_exact${flavour} SYSTEM PUBLIC ${HEAPWARD_ZYDIS_HEADERS})
  target_link_libraries(heapward_exact${flavour} PUBLIC ${HEAPWARD_ZYDIS_LIBRARY})
  heapward_layer(preload/exact OBJECT exact leak)
  set(exact heapward_preload_exact${flavour})
  heapward_preloadable(${exact} ${objects} heapward_preload_exact_objects${flavour})
  set_target_properties(${exact} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/heapward-exact)
  add_dependencies(heapward_preload${flavour} ${exact})
endfunction()

heapward_library("")
# Their arrays have the length of --depth, and so take 2 KiB at most.
set_source_files_properties(stack/capture.c stack/reference.c PROPERTIES COMPILE_OPTIONS -Wno-vla)

# The tests also run on a copy that checks its invariants.
if(HEAPWARD_BUILD_TESTS)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/assertions/lib>)
  set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)
  heapward_library(_assertions)
  target_compile_definitions(heapward_base_assertions PUBLIC HEAPWARD_ASSERTIONS)
endif()
