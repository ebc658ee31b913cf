# The installed library is shared and exports only the public headers' names, so a program that
# uses it needs none of our dependencies to build.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(CONFIGURE OUTPUT generated/library.cpp CONTENT "// All of the library's code is in rarenet_core.\n")
add_library(rarenet SHARED ${PROJECT_BINARY_DIR}/generated/library.cpp ${core_objects})
add_library(rarenet::rarenet ALIAS rarenet)
set_target_properties(rarenet PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_libraries(rarenet PRIVATE rarenet_runtime)
target_compile_features(rarenet INTERFACE cxx_std_20)
target_include_directories(rarenet INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/rarenet)
install(TARGETS rarenet EXPORT rarenet)
install(TARGETS rarenet_command)
install(DIRECTORY include/rarenet TYPE INCLUDE)
install(EXPORT rarenet NAMESPACE rarenet:: FILE rarenetConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(rarenetConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/rarenetConfigVersion.cmake DESTINATION ${package_dir})
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The rarenet maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_STRIP_FILES ON)
include(CPack)
