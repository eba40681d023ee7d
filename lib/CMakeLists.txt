# A prefetch for writing, which older processors take for no instruction at all.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(tuning -mprfchw)
endif()

# One static library a layer, so that each can be tested alone.
function(heapward_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(heapward_${name} STATIC ${sources})
  target_compile_options(heapward_${name} PRIVATE ${tuning})
  set_target_properties(heapward_${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  target_link_libraries(heapward_${name} PUBLIC heapward_headers ${ARGN} PRIVATE heapward_warnings)
endfunction()

heapward_layer(base)
heapward_layer(format heapward_base)
heapward_layer(heap heapward_base)
heapward_layer(os heapward_base)
heapward_layer(stack heapward_os)
heapward_layer(block heapward_stack heapward_heap heapward_format)
heapward_layer(leak heapward_block)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS preload/*.c)
add_library(heapward_preload SHARED ${sources})
set_target_properties(heapward_preload PROPERTIES OUTPUT_NAME heapward C_VISIBILITY_PRESET hidden)
target_link_libraries(heapward_preload PRIVATE heapward_leak heapward_warnings)
file(RELATIVE_PATH command_from_library
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR}/heapward)
target_compile_definitions(heapward_preload PRIVATE
  HEAPWARD_COMMAND_FROM_LIBRARY="${command_from_library}")
# It defines the functions that the compiler and glibc's headers would otherwise reason about.
target_compile_options(heapward_preload PRIVATE ${tuning} -fno-builtin -U_FORTIFY_SOURCE)
# Lazy binding would take a large frame on a small stack, and unloading would strand the heap.
target_link_options(heapward_preload PRIVATE
  LINKER:-z,initfirst,-z,now,-z,nodelete,-z,defs,-Bsymbolic-functions)
