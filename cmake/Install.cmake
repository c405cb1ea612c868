# Every path is relative to the prefix, so an installation may be moved.
include(CMakePackageConfigHelpers)
set(package_dir lib/cmake/Leafwise)

install(TARGETS ncap teds)
foreach(name IN ITEMS ncap teds)
  add_custom_command(OUTPUT ${name}.1 ${name}.bash DEPENDS ${name}
    COMMAND ${name} --manual-page > ${name}.1
    COMMAND ${name} --bash-completion > ${name}.bash)
  add_custom_target(${name}_manual ALL DEPENDS ${name}.1 ${name}.bash)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.1 DESTINATION share/man/man1)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.bash DESTINATION share/bash-completion/completions RENAME ${name})
endforeach()

install(DIRECTORY framework/include/ DESTINATION include)
install(TARGETS leafwise_sdk EXPORT LeafwiseSdk)
install(TARGETS leafwise leafwise_text EXPORT LeafwiseLibrary ARCHIVE DESTINATION lib)
install(EXPORT LeafwiseSdk NAMESPACE Leafwise:: DESTINATION ${package_dir})
install(EXPORT LeafwiseLibrary NAMESPACE Leafwise:: DESTINATION ${package_dir})
install(DIRECTORY examples teds/schema DESTINATION share/leafwise REGEX "examples/CMakeLists.txt" EXCLUDE)
install(FILES ncap/daemon/http/openapi.json packaging/ncap.ini DESTINATION share/leafwise)
install(FILES packaging/leafwise.service DESTINATION lib/systemd/system)
install(DIRECTORY docs DESTINATION share/doc/leafwise)
install(FILES LICENSE README.md DESTINATION share/doc/leafwise)

# The build folder has the package too, so that `ncap plugin new` works before an installation.
set(built_package ${PROJECT_BINARY_DIR}/${package_dir})
export(EXPORT LeafwiseSdk NAMESPACE Leafwise:: FILE ${built_package}/LeafwiseSdk.cmake)
write_basic_package_version_file(${built_package}/LeafwiseConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
foreach(name IN ITEMS LeafwiseConfig.cmake LeafwisePlugin.cmake plugin.map)
  configure_file(cmake/${name} ${built_package}/${name} COPYONLY)
  install(FILES cmake/${name} DESTINATION ${package_dir})
endforeach()
install(FILES ${built_package}/LeafwiseConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Leafwise project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, libudunits2-data, procps")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${PROJECT_SOURCE_DIR}/packaging/debian/postinst ${PROJECT_SOURCE_DIR}/packaging/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, make, g++, libfmt-dev, libhwy-dev, libudunits2-dev, pkgconf")
include(CPack)
