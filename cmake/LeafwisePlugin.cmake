# leafwise_add_plugin(<name> SOURCES <file>... [DIRECTORY <folder>])
#
# Builds <folder>/<name>.so as the target <name>_plugin. The library exports its entry point and
# nothing else. The folder defaults to plugins/ in the current build folder.
function(leafwise_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "DIRECTORY" "SOURCES")
  if(NOT arg_DIRECTORY)
    set(arg_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
  endif()
  set(target ${name}_plugin)
  set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/plugin.map)

  add_library(${target} MODULE ${arg_SOURCES})
  target_link_libraries(${target} PRIVATE Leafwise::sdk)
  # The version script also makes GCC's "unique" symbols local; they would keep the library mapped.
  target_link_options(${target} PRIVATE LINKER:--version-script=${exports} LINKER:--no-undefined)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name}
    PREFIX ""
    LIBRARY_OUTPUT_DIRECTORY ${arg_DIRECTORY}
    LINK_DEPENDS ${exports}
    C_VISIBILITY_PRESET hidden
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
endfunction()
