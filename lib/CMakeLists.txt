# One static library a layer, so that each can be tested alone.
function(heapward_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(heapward_${name} STATIC ${sources})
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
