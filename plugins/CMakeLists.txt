# Each is built against the SDK as an outsider's plugin would be.
foreach(name IN ITEMS chain replay sim)
  leafwise_add_plugin(${name} SOURCES ${name}/${name}.cpp
                      DIRECTORY ${PROJECT_BINARY_DIR}/${LEAFWISE_PLUGIN_SUBDIR})
  target_compile_definitions(${name}_plugin PRIVATE PLUGIN_VERSION="${PROJECT_VERSION}")
endforeach()

target_link_libraries(replay_plugin PRIVATE leafwise_logs)
