add_library(leafwise_ncap STATIC
  kit/channel_checks.cpp
  kit/plugin_check.cpp
  kit/scaffold.cpp
  methods/advice.cpp
  methods/alternatives.cpp
  methods/paired_runs.cpp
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
  rig/files.cpp
  rig/leaf_book.cpp
  rig/order.cpp
  rig/outline.cpp
  rig/plugin_builder.cpp
  rig/plugin_config.cpp
  rig/roles.cpp
  rig/self_description.cpp
  run/acquisition.cpp
  run/report.cpp
  run/session.cpp
  run/station.cpp)
target_link_libraries(leafwise_ncap PUBLIC leafwise_teds leafwise_host leafwise_logs leafwise_cli)

add_executable(ncap cli/commands.cpp cli/main.cpp cli/options.cpp cli/plugin_commands.cpp
               cli/progress.cpp)
target_compile_definitions(ncap PRIVATE LEAFWISE_PLUGIN_SUBDIR="${LEAFWISE_PLUGIN_SUBDIR}")
target_link_libraries(ncap PRIVATE leafwise_ncap)
add_dependencies(ncap leafwise_plugins)
