add_library(leafwise_ncap STATIC
  batch/batch.cpp
  batch/binding.cpp
  batch/calculator.cpp
  batch/periods.cpp
  batch/pipeline.cpp
  batch/table.cpp
  batch/tally.cpp
  kit/channel_checks.cpp
  kit/new_rig.cpp
  kit/plugin_check.cpp
  kit/scaffold.cpp
  methods/advice.cpp
  methods/alternatives.cpp
  methods/paired_runs.cpp
  output/archive.cpp
  output/charts.cpp
  output/figures.cpp
  output/json.cpp
  output/report_page.cpp
  output/text.cpp
  rig/accuracy_builder.cpp
  rig/assembly.cpp
  rig/calibration_builder.cpp
  rig/channel_builder.cpp
  rig/channel_context.cpp
  rig/drivers.cpp
  rig/extent.cpp
  rig/files.cpp
  rig/identity.cpp
  rig/leaf_book.cpp
  rig/order.cpp
  rig/outline.cpp
  rig/plugin_builder.cpp
  rig/plugin_config.cpp
  rig/roles.cpp
  rig/self_description.cpp
  run/acquisition.cpp
  run/connection.cpp
  run/relay.cpp
  run/report.cpp
  run/session.cpp
  run/station.cpp)
target_link_libraries(leafwise_ncap PUBLIC leafwise_teds leafwise_host leafwise_logs leafwise_exchange leafwise_cli)

add_library(leafwise_live STATIC
  isolation/child.cpp
  isolation/child_device.cpp
  isolation/frames.cpp
  isolation/process.cpp
  live/configuration.cpp
  live/crew.cpp
  live/device_file.cpp
  live/instrument.cpp
  live/latch.cpp
  live/loader.cpp
  live/moment.cpp
  live/plugins.cpp
  live/sampler.cpp
  live/selector.cpp
  live/tim.cpp)
target_link_libraries(leafwise_live PUBLIC leafwise_ncap Threads::Threads PRIVATE cereal::cereal)

add_library(leafwise_record STATIC
  record/description.cpp
  record/details.cpp
  record/export.cpp
  record/reader.cpp
  record/recorder.cpp
  record/schema.cpp
  record/writer.cpp
  sqlite/database.cpp)
target_link_libraries(leafwise_record PUBLIC leafwise_live PRIVATE SQLite::SQLite3)

set(assets
  dashboard/budget.js
  dashboard/dashboard.css
  dashboard/dashboard.js
  dashboard/devices.js
  dashboard/figures.js
  dashboard/icon.svg
  dashboard/index.html
  dashboard/page.js
  dashboard/results.js
  dashboard/tree.js
  dashboard/trend.js
  http/openapi.json)
list(TRANSFORM assets PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
list(APPEND assets ${DYGRAPHS_DIR}/dygraph.min.js)
add_custom_command(OUTPUT assets.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=assets.cpp "-DFILES=${assets}" -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
  DEPENDS ${assets} ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
set_property(SOURCE assets.cpp PROPERTY COMPILE_OPTIONS -Wno-overlength-strings)

add_library(leafwise_daemon STATIC
  assets.cpp
  daemon/daemon.cpp
  daemon/journal.cpp
  daemon/settings.cpp
  daemon/system.cpp
  http/access.cpp
  http/api.cpp
  http/dot0_services.cpp
  http/history.cpp
  http/message.cpp
  http/metrics.cpp
  http/server.cpp
  http/status.cpp
  mqtt/dot16_server.cpp
  mqtt/outbox.cpp
  mqtt/outbox_file.cpp
  mqtt/packer.cpp
  mqtt/uplink.cpp)
target_link_libraries(leafwise_daemon PUBLIC leafwise_record PRIVATE spdlog::spdlog_header_only)

add_executable(ncap cli/batch_command.cpp cli/commands.cpp cli/daemon_commands.cpp cli/init_command.cpp
               cli/main.cpp cli/options.cpp cli/plugin_commands.cpp cli/progress.cpp)
target_compile_definitions(ncap PRIVATE LEAFWISE_PLUGIN_SUBDIR="${LEAFWISE_PLUGIN_SUBDIR}")
target_link_libraries(ncap PRIVATE leafwise_daemon)
add_dependencies(ncap leafwise_plugins)
