find_package(benchmark REQUIRED)
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

set(LEAFWISE_SAMPLE_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Files that others wrote. The tests that read them are skipped where the folder is absent.")

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_subdirectory(plugins/fixtures)
add_subdirectory(fuzz)
add_subdirectory(release-1.0)

add_library(test_support STATIC support/batch.cpp support/expect.cpp support/fake_device.cpp support/folder.cpp
            support/paths.cpp support/program.cpp support/rig.cpp support/sheet.cpp)
target_link_libraries(test_support PUBLIC leafwise_commands GTest::gtest)
# In one file only, so that ccache serves the others to a clone in another folder.
set_property(SOURCE support/paths.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS
  SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  BINARY_DIR="${PROJECT_BINARY_DIR}"
  PLUGIN_SUBDIR="${LEAFWISE_PLUGIN_SUBDIR}"
  SAMPLE_DATA="${LEAFWISE_SAMPLE_DATA}")

add_executable(leafwise_tests
  common/dot16_test.cpp
  common/log_forms_test.cpp
  common/log_property_test.cpp
  common/logs_test.cpp
  common/text_test.cpp
  framework/evaluator_test.cpp
  framework/expression_test.cpp
  framework/gum_test.cpp
  framework/identity_test.cpp
  framework/past_test.cpp
  framework/units_test.cpp
  fuzz/replay_test.cpp
  ncap/accuracy_test.cpp
  ncap/batch_agreement_test.cpp
  ncap/batch_logs_test.cpp
  ncap/batch_test.cpp
  ncap/calibration_test.cpp
  ncap/cases_test.cpp
  ncap/commands_test.cpp
  ncap/doubtful_test.cpp
  ncap/gtc_test.cpp
  ncap/init_test.cpp
  ncap/limits_test.cpp
  ncap/monte_carlo_test.cpp
  ncap/over_time_test.cpp
  ncap/papers_test.cpp
  ncap/properties_test.cpp
  ncap/release_leaves_test.cpp
  ncap/release_test.cpp
  ncap/resolver_test.cpp
  ncap/rig_test.cpp
  ncap/spelling_test.cpp
  ncap/unknown_correlation_test.cpp
  ncap/verdict_test.cpp
  ncap/workbook_test.cpp
  plugins/boundary_test.cpp
  plugins/kit_test.cpp
  plugins/modbus_test.cpp
  plugins/scpi_test.cpp
  plugins/shipped_test.cpp
  plugins/sysfs_test.cpp
  plugins/thermometry_test.cpp
  plugins/tim_test.cpp
  teds/dcc_kinds_test.cpp
  teds/dcc_test.cpp
  teds/dot0_test.cpp
  teds/dot4_test.cpp
  teds/reader_test.cpp
  teds/real_files_test.cpp
  teds/schema_test.cpp)
target_link_libraries(leafwise_tests PRIVATE
  test_support Leafwise::rig fuzz_targets leafwise_simulated_tim GTest::gtest_main PkgConfig::HIGHWAY rapidcheck)
# The tests' own code need not be fast, and compiles in half the time so.
target_compile_options(leafwise_tests PRIVATE -O0)
add_dependencies(leafwise_tests ncap leafwise_plugins teds leafwise-tim hall_example rig_example fixture_plugins)
gtest_discover_tests(leafwise_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)

# Apart, so that ThreadSanitizer need not build the others.
add_executable(daemon_tests
  daemon/broker.cpp
  daemon/broker_test.cpp
  daemon/daemon.cpp
  daemon/hosts_test.cpp
  daemon/http_test.cpp
  daemon/isolation_test.cpp
  daemon/logic_test.cpp
  daemon/operation_test.cpp
  daemon/plug_and_play_test.cpp)
target_link_libraries(daemon_tests PRIVATE test_support leafwise_sampling GTest::gtest_main)
target_compile_options(daemon_tests PRIVATE -O0)
add_dependencies(daemon_tests ncap leafwise_plugins teds leafwise-tim fixture_plugins)
gtest_discover_tests(daemon_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 TEST_PREFIX Daemon.
                     PROPERTIES TIMEOUT 900)
foreach(name IN ITEMS dashboard openapi)
  add_test(NAME Daemon.${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/daemon/${name}_test.py)
  set_tests_properties(Daemon.${name} PROPERTIES ENVIRONMENT NCAP=$<TARGET_FILE:ncap>)
endforeach()

# Another project's build would not have the sanitizers' runtime.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  foreach(name IN ITEMS build-folder deb fetch-content install)
    add_test(NAME Packaging.${name}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/${name}.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(Packaging.${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 1200 RESOURCE_LOCK packaging)
  endforeach()
  add_test(NAME Packaging.manual COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/packaging/manual_test.py
                                         ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endif()

add_executable(leafwise_bench bench/evaluator_bench.cpp bench/hall_by_hand.cpp bench/validate_bench.cpp)
target_link_libraries(leafwise_bench PRIVATE test_support benchmark::benchmark_main PkgConfig::HIGHWAY)
# Highway includes it in itself.
set_property(SOURCE bench/hall_by_hand.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
