cmake_minimum_required(VERSION 3.25)
project(Leafwise VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "IEEE 1451 transducer plugins whose results carry a GUM uncertainty budget")

option(LEAFWISE_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(LEAFWISE_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/LeafwisePlugin.cmake)

add_subdirectory(common)
add_subdirectory(framework)
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(plugins)
  add_subdirectory(teds)
  add_subdirectory(ncap)
  include(cmake/Install.cmake)
else()
  # Inside another project, the programs are built only when they are asked for.
  add_subdirectory(plugins EXCLUDE_FROM_ALL)
  add_subdirectory(teds EXCLUDE_FROM_ALL)
  add_subdirectory(ncap EXCLUDE_FROM_ALL)
  add_dependencies(ncap leafwise_plugins)
endif()

if(LEAFWISE_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
