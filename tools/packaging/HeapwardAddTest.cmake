# heapward_add_test(NAME <name> COMMAND <program or target> [<argument>...]
#                   [OPTIONS <option of heapward run>...] [SUPPRESSIONS <file>...]
#                   [BASELINE <file>] [WORKING_DIRECTORY <folder>] [CONFIGURATIONS <name>...])
#
# add_test(), with the command under `heapward run`. Files are relative to the current source
# folder. The test gets the label "heapward". Like add_test(), it also takes
# heapward_add_test(<name> <program or target> [<argument>...]).
include_guard(GLOBAL)
cmake_policy(PUSH)
cmake_policy(VERSION 3.21)

# Appends a word to CMake code. A list would lose empty arguments and split at semicolons.
function(_heapward_append code word)
  string(REGEX REPLACE "([\\\"$])" "\\\\\\1" word "${word}")
  set(${code} "${${code}} \"${word}\"" PARENT_SCOPE)
endfunction()

function(heapward_add_test)
  foreach(variable IN ITEMS name command options settings)
    set(${variable} "")
  endforeach()
  set(keywords "NAME|COMMAND|OPTIONS|SUPPRESSIONS|BASELINE|WORKING_DIRECTORY|CONFIGURATIONS")
  set(section NAME)
  set(index 0)
  while(index LESS ARGC)
    set(word "${ARGV${index}}")
    math(EXPR index "${index} + 1")
    if(word MATCHES "^(${keywords})$")
      set(section ${word})
      if(word MATCHES "WORKING_DIRECTORY|CONFIGURATIONS")
        string(APPEND settings " ${word}")
      endif()
    elseif(section STREQUAL "NAME")
      set(name "${word}")
      set(section COMMAND)
    elseif(section STREQUAL "COMMAND")
      if(command STREQUAL "" AND word MATCHES "^[A-Za-z0-9_.:+-]+$")
        # The target may be defined later.
        set(exists "$<TARGET_EXISTS:${word}>")
        set(word "$<${exists}:$<TARGET_FILE:${word}>>$<$<NOT:${exists}>:${word}>")
      endif()
      _heapward_append(command "${word}")
    elseif(section STREQUAL "OPTIONS")
      _heapward_append(options "${word}")
    elseif(section MATCHES "SUPPRESSIONS|BASELINE")
      string(TOLOWER ${section} option)
      cmake_path(ABSOLUTE_PATH word)
      _heapward_append(options "--${option}=${word}")
    else()
      _heapward_append(settings "${word}")
    endif()
  endwhile()
  if(name STREQUAL "" OR command STREQUAL "")
    message(FATAL_ERROR "heapward_add_test needs a NAME and a COMMAND")
  endif()
  cmake_language(EVAL CODE "add_test(NAME \"\${name}\"
    COMMAND $<TARGET_FILE:Heapward::heapward> run ${options} -- ${command} ${settings})")
  set_property(TEST "${name}" APPEND PROPERTY LABELS heapward)
endfunction()

cmake_policy(POP)
