# The library, its headers, and what find_package(Tactus) reads.
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/tactus)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/Tactus)

install(TARGETS tactus_core EXPORT TactusTargets INCLUDES DESTINATION ${headers})
install(DIRECTORY core DESTINATION ${headers} FILES_MATCHING PATTERN *.h PATTERN vectors.h EXCLUDE
    PATTERN training EXCLUDE)
install(EXPORT TactusTargets NAMESPACE tactus:: DESTINATION ${config})
write_basic_package_version_file(TactusConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/TactusConfig.cmake cmake/CoreDependencies.cmake ${PROJECT_BINARY_DIR}/TactusConfigVersion.cmake
    DESTINATION ${config})
install(FILES resources/desktop/copyright DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libtactus-dev)
