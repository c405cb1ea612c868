# The NCAP host. The commands and the daemon use its own headers; others get it as Leafwise::rig.
add_library(leafwise_ncap STATIC
  host/acquire/child_device.cpp
  host/acquire/frames.cpp
  host/acquire/installation.cpp
  host/acquire/instrument.cpp
  host/acquire/local_plugins.cpp
  host/acquire/plugin_config.cpp
  host/acquire/process.cpp
  host/acquire/relay.cpp
  host/assemble/accuracy_builder.cpp
  host/assemble/assembly.cpp
  host/assemble/calibration_builder.cpp
  host/assemble/channel_builder.cpp
  host/assemble/channel_context.cpp
  host/assemble/extent.cpp
  host/assemble/identity.cpp
  host/assemble/leaf_registry.cpp
  host/assemble/plugin_builder.cpp
  host/evaluate/labels.cpp
  host/evaluate/report.cpp
  host/evaluate/row_evaluator.cpp
  host/evaluate/session.cpp
  host/load/description.cpp
  host/load/device_file.cpp
  host/load/files.cpp
  host/load/loader.cpp
  host/load/order.cpp
  host/load/roles.cpp
  host/binder.cpp
  host/loaded_rig.cpp
  host/log_reading.cpp)
target_compile_definitions(leafwise_ncap PRIVATE LEAFWISE_PLUGIN_SUBDIR="${LEAFWISE_PLUGIN_SUBDIR}")
target_link_libraries(leafwise_ncap
  PUBLIC leafwise_teds leafwise_host leafwise_logs leafwise_exchange Threads::Threads
  PRIVATE cereal::cereal ${CMAKE_DL_LIBS})
add_dependencies(leafwise_ncap leafwise-plugin-host)

add_executable(leafwise-plugin-host host/acquire/frames.cpp host/acquire/plugin_host.cpp)
target_link_libraries(leafwise-plugin-host PRIVATE leafwise_host cereal::cereal Threads::Threads)
target_link_options(leafwise-plugin-host PRIVATE LINKER:--as-needed)
set_property(TARGET leafwise-plugin-host PROPERTY RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/leafwise)

# Shared, so that a program needs none of our dependencies, and the library can tell where it lies.
add_library(leafwise_rig SHARED host/rig.cpp)
add_library(Leafwise::rig ALIAS leafwise_rig)
target_link_libraries(leafwise_rig PUBLIC leafwise_sdk PRIVATE leafwise_ncap)
target_link_options(leafwise_rig PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/host/rig.map)
set_target_properties(leafwise_rig PROPERTIES
  EXPORT_NAME rig
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/host/rig.map)
add_dependencies(leafwise_rig leafwise_plugins)

add_library(leafwise_output STATIC
  methods/advice.cpp
  methods/alternatives.cpp
  methods/paired_runs.cpp
  output/archive.cpp
  output/charts.cpp
  output/figures.cpp
  output/inspection.cpp
  output/json.cpp
  output/outline.cpp
  output/report_page.cpp
  output/text.cpp)
target_link_libraries(leafwise_output PUBLIC leafwise_ncap leafwise_cli)

set(assets
  daemon/dashboard/budget.js
  daemon/dashboard/dashboard.js
  daemon/dashboard/devices.js
  daemon/dashboard/figures.js
  daemon/dashboard/page.js
  daemon/dashboard/results.js
  daemon/dashboard/tree.js
  daemon/dashboard/trend.js
  daemon/dashboard/dashboard.css
  daemon/dashboard/icon.svg
  daemon/dashboard/index.html
  daemon/http/openapi.json)
list(TRANSFORM assets PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
list(APPEND assets ${DYGRAPHS_DIR}/dygraph.min.js)
add_custom_command(OUTPUT assets.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=assets.cpp "-DFILES=${assets}" -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
  DEPENDS ${assets} ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
set_property(SOURCE assets.cpp PROPERTY COMPILE_OPTIONS -Wno-overlength-strings)

add_library(leafwise_sampling STATIC
  daemon/sampling/clock_watch.cpp
  daemon/sampling/configuration.cpp
  daemon/sampling/instrument_pool.cpp
  daemon/sampling/instrument_thread.cpp
  daemon/sampling/latch.cpp
  daemon/sampling/plugin_watcher.cpp
  daemon/sampling/published_sample.cpp
  daemon/sampling/sample_ages.cpp
  daemon/sampling/sampler.cpp
  daemon/sampling/selector.cpp
  daemon/sampling/tim.cpp
  daemon/sampling/watcher.cpp)
target_link_libraries(leafwise_sampling PUBLIC leafwise_ncap)

add_library(leafwise_daemon STATIC
  assets.cpp
  daemon/http/access.cpp
  daemon/http/api.cpp
  daemon/http/dot0_services.cpp
  daemon/http/history.cpp
  daemon/http/message.cpp
  daemon/http/metrics.cpp
  daemon/http/server.cpp
  daemon/http/status.cpp
  daemon/record/backup.cpp
  daemon/record/description.cpp
  daemon/record/details.cpp
  daemon/record/export.cpp
  daemon/record/pruner.cpp
  daemon/record/reader.cpp
  daemon/record/recorder.cpp
  daemon/record/schema.cpp
  daemon/record/writer.cpp
  daemon/sqlite/database.cpp
  daemon/mqtt/dot16_server.cpp
  daemon/mqtt/outbox.cpp
  daemon/mqtt/outbox_file.cpp
  daemon/mqtt/packer.cpp
  daemon/mqtt/uplink.cpp
  daemon/daemon.cpp
  daemon/journal.cpp
  daemon/settings.cpp
  daemon/system.cpp)
target_link_libraries(leafwise_daemon
  PUBLIC leafwise_sampling leafwise_output
  PRIVATE spdlog::spdlog SQLite::SQLite3)
# It alone uses Asio and Beast.
set_property(SOURCE daemon/http/server.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)

add_library(leafwise_commands STATIC
  cli/batch/batch.cpp
  cli/batch/periods.cpp
  cli/batch/pipeline.cpp
  cli/batch/table.cpp
  cli/batch/tally.cpp
  cli/batch/workbook_writer.cpp
  cli/kit/channel_checks.cpp
  cli/kit/child_check.cpp
  cli/kit/new_rig.cpp
  cli/kit/plugin_check.cpp
  cli/kit/scaffold.cpp)
target_link_libraries(leafwise_commands PUBLIC leafwise_output PkgConfig::XLSXWRITER)

add_executable(ncap
  cli/batch_command.cpp
  cli/commands.cpp
  cli/daemon_commands.cpp
  cli/init_command.cpp
  cli/inspect_command.cpp
  cli/main.cpp
  cli/options.cpp
  cli/plugin_commands.cpp
  cli/progress.cpp)
target_link_libraries(ncap PRIVATE leafwise_commands leafwise_daemon)
