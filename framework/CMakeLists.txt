# What a plugin is built against: headers only.
add_library(leafwise_sdk INTERFACE)
add_library(Leafwise::sdk ALIAS leafwise_sdk)
set_target_properties(leafwise_sdk PROPERTIES EXPORT_NAME sdk)
target_include_directories(leafwise_sdk INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(leafwise_sdk INTERFACE cxx_std_20)

add_library(leafwise STATIC
  expression/compiler.cpp
  expression/doubts.cpp
  expression/parser.cpp
  expression/platinum.cpp
  expression/thermocouple.cpp
  expression/value.cpp
  gum/combine.cpp
  gum/component.cpp
  gum/concise.cpp
  gum/conformity.cpp
  gum/correlation_matrix.cpp
  gum/distribution.cpp
  gum/groups.cpp
  gum/identity.cpp
  gum/leaf.cpp
  gum/least_squares.cpp
  gum/size.cpp
  gum/type_a.cpp
  gum/unknown_correlation.cpp
  measure/block_measurement.cpp
  measure/estimate.cpp
  measure/history.cpp
  measure/measurement.cpp
  measure/nonlinearity.cpp
  measure/past.cpp
  measure/remainder.cpp
  measure/result.cpp
  measure/running_sums.cpp
  measure/snapshot.cpp
  measure/unrolled.cpp
  measure/window_mean.cpp
  monte_carlo/draws.cpp
  monte_carlo/monte_carlo.cpp
  monte_carlo/random.cpp
  monte_carlo/scan.cpp
  monte_carlo/summary.cpp
  program/chain_rule.cpp
  program/evaluator.cpp
  program/merging_builder.cpp
  program/graph.cpp
  program/lanes.cpp
  program/operations.cpp
  program/program.cpp
  program/schedule.cpp
  tree.cpp
  units/grammar.cpp
  units/parse.cpp
  units/symbols.cpp
  units/udunits.cpp
  units/unit.cpp)
add_library(Leafwise::leafwise ALIAS leafwise)
# A product and a sum must round as two, or the answer would depend on the processor.
target_compile_options(leafwise PRIVATE -ffp-contract=off)
# Highway compiles its files once for each instruction set. A processor with SSSE3 and no SSE4 is
# from before 2009, and takes the plain code.
target_compile_definitions(leafwise PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)
# Highway includes these in themselves.
set_property(SOURCE monte_carlo/random.cpp monte_carlo/scan.cpp program/lanes.cpp
             PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(leafwise
  PUBLIC leafwise_sdk
  PRIVATE leafwise_text PkgConfig::HIGHWAY PkgConfig::UDUNITS Threads::Threads
          $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:Eigen3::Eigen>)

# The messages between hosts. It needs only headers of the library, so the plugin "remote" links it too.
add_library(leafwise_exchange STATIC exchange/messages.cpp)
target_link_libraries(leafwise_exchange PUBLIC leafwise_sdk leafwise_mqtt PRIVATE nlohmann_json::nlohmann_json)

add_library(leafwise_host STATIC
  host/catalogue.cpp
  host/kernels.cpp
  host/library.cpp
  host/loaded_device.cpp
  host/services.cpp
  host/symbols.cpp)
target_compile_definitions(leafwise_host PRIVATE BOOST_DLL_USE_STD_FS)
target_link_libraries(leafwise_host
  PUBLIC leafwise leafwise_text Boost::headers
  PRIVATE ${CMAKE_DL_LIBS})
