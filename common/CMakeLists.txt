# What both the host and plugins need. It is no part of the SDK.
add_library(leafwise_text STATIC
  text/csv.cpp
  text/diagnostics.cpp
  text/draft.cpp
  text/encoding.cpp
  text/file.cpp
  text/number.cpp
  text/secrets.cpp
  text/table.cpp
  text/time.cpp
  text/words.cpp)
target_include_directories(leafwise_text PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(leafwise_text PUBLIC leafwise_sdk fmt::fmt)

add_library(leafwise_logs STATIC
  logs/aligned_names.cpp
  logs/archive.cpp
  logs/cell_formats.cpp
  logs/cells.cpp
  logs/column_list.cpp
  logs/column_units.cpp
  logs/header_search.cpp
  logs/heading.cpp
  logs/hints.cpp
  logs/history_export.cpp
  logs/layout.cpp
  logs/log.cpp
  logs/notation.cpp
  logs/reader.cpp
  logs/records.cpp
  logs/row_filter.cpp
  logs/row_time.cpp
  logs/settings.cpp
  logs/shape.cpp
  logs/source.cpp
  logs/summary.cpp
  logs/table_search.cpp
  logs/time_column.cpp
  logs/unit_spellings.cpp
  logs/workbook.cpp)
target_link_libraries(leafwise_logs PUBLIC leafwise_text PRIVATE PkgConfig::ZIP tinyxml2::tinyxml2)

add_library(leafwise_cli STATIC cli/manual.cpp cli/program.cpp)
target_compile_definitions(leafwise_cli PUBLIC LEAFWISE_VERSION="${PROJECT_VERSION}")
target_link_libraries(leafwise_cli PUBLIC leafwise_text CLI11::CLI11 nlohmann_json::nlohmann_json)

add_library(leafwise_mqtt STATIC dot16/binary.cpp dot16/csv.cpp dot16/message.cpp mqtt/broker.cpp mqtt/client.cpp)
target_link_libraries(leafwise_mqtt
  PUBLIC leafwise_text Threads::Threads
  PRIVATE PkgConfig::MOSQUITTO)
