# find_package(Leafwise) gives leafwise_add_plugin(), Leafwise::sdk and Leafwise::rig, which need nothing else.
# Leafwise::leafwise, the component "library", also needs fmt, Highway and UDUNITS-2.
include(${CMAKE_CURRENT_LIST_DIR}/LeafwiseSdk.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/LeafwisePlugin.cmake)
set(Leafwise_sdk_FOUND TRUE)
# A build folder has the library only once that has been built.
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/../../libleafwise_rig.so)
  include(${CMAKE_CURRENT_LIST_DIR}/LeafwiseRig.cmake RESULT_VARIABLE Leafwise_rig_FOUND)
endif()

find_package(fmt 9 QUIET)
find_package(Threads QUIET)
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(HIGHWAY QUIET IMPORTED_TARGET libhwy libhwy-contrib)
  pkg_check_modules(UDUNITS QUIET IMPORTED_TARGET udunits)
endif()
if(fmt_FOUND AND Threads_FOUND AND HIGHWAY_FOUND AND UDUNITS_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/LeafwiseLibrary.cmake OPTIONAL RESULT_VARIABLE Leafwise_library_FOUND)
endif()

foreach(component IN LISTS Leafwise_FIND_COMPONENTS)
  if(Leafwise_FIND_REQUIRED_${component} AND NOT Leafwise_${component}_FOUND)
    set(Leafwise_FOUND FALSE)
    set(Leafwise_NOT_FOUND_MESSAGE
        "There is no component ${component}. \"library\" needs an installed Leafwise, libfmt-dev, libhwy-dev, libudunits2-dev and pkgconf.")
  endif()
endforeach()
