# Each plugin is built against the SDK as an outsider's would be.
add_custom_target(leafwise_plugins)
function(ship name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  list(TRANSFORM arg_SOURCES PREPEND ${name}/)
  leafwise_add_plugin(${name} SOURCES ${name}/${name}.cpp ${arg_SOURCES}
                      DIRECTORY ${PROJECT_BINARY_DIR}/${LEAFWISE_PLUGIN_SUBDIR})
  target_include_directories(${name}_plugin PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${name}_plugin PRIVATE PLUGIN_VERSION="${PROJECT_VERSION}")
  target_link_libraries(${name}_plugin PRIVATE ${arg_LIBRARIES})
  add_dependencies(leafwise_plugins ${name}_plugin)
  install(TARGETS ${name}_plugin LIBRARY DESTINATION ${LEAFWISE_PLUGIN_SUBDIR})
endfunction()

add_library(leafwise_transport STATIC
  transport/endpoint.cpp
  transport/link.cpp
  transport/sharing.cpp
  transport/stream.cpp)
target_include_directories(leafwise_transport PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(leafwise_transport PUBLIC Leafwise::sdk leafwise_text PRIVATE Boost::headers Threads::Threads)

add_library(leafwise_broker STATIC broker/settings.cpp)
target_include_directories(leafwise_broker PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(leafwise_broker PUBLIC Leafwise::sdk leafwise_mqtt)

ship(chain)
ship(ieee1451 SOURCES application.cpp LIBRARIES leafwise_broker)
ship(modbus SOURCES bus.cpp layout.cpp LIBRARIES leafwise_transport PkgConfig::MODBUS)
ship(mqtt LIBRARIES leafwise_broker nlohmann_json::nlohmann_json)
ship(remote SOURCES hub.cpp track.cpp LIBRARIES leafwise_broker leafwise_exchange)
ship(replay LIBRARIES leafwise_logs)
ship(rtd LIBRARIES fmt::fmt)
ship(scpi SOURCES reply.cpp LIBRARIES leafwise_transport)
ship(sim)
ship(sysfs SOURCES ds18b20.cpp files.cpp hwmon.cpp iio.cpp LIBRARIES leafwise_text)
ship(thermistor LIBRARIES fmt::fmt)
ship(thermocouple LIBRARIES fmt::fmt)
ship(tim SOURCES client.cpp LIBRARIES leafwise_transport)

add_library(leafwise_simulated_tim STATIC tim/simulated.cpp)
target_include_directories(leafwise_simulated_tim PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR})
add_executable(leafwise-tim tim/simulator.cpp)
target_link_libraries(leafwise-tim PRIVATE leafwise_simulated_tim fmt::fmt)
install(TARGETS leafwise-tim)
