cmake_minimum_required(VERSION 3.22)
project(Tactus VERSION 0.1.0 DESCRIPTION "An open desktop heart monitor" LANGUAGES CXX)

option(TACTUS_WARNINGS_AS_ERRORS "Stop the build at a compiler warning" OFF)
option(TACTUS_BUILD_PROGRAMS "Build the programs, which need Qt, and not only tactus::core" ${PROJECT_IS_TOP_LEVEL})
option(TACTUS_BUILD_MODULES "Build the modules for DICOM and MATLAB, which need DCMTK and matio" ${TACTUS_BUILD_PROGRAMS})
option(TACTUS_BUILD_TESTS "Build the tests; they need the programs and the modules" ${PROJECT_IS_TOP_LEVEL})
option(TACTUS_BUILD_CORE_TESTS "Without the programs, still build the tests of the core; they need the modules" OFF)
option(TACTUS_BUILD_PYTHON "Build Python's extension; pyproject.toml asks for it" OFF)
option(TACTUS_JOIN_SOURCES "Compile most folders as one file: a clean build is faster, a small change slower" ON)

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/BuildTime.cmake)
include(cmake/Components.cmake)

add_subdirectory(core)
if(PROJECT_IS_TOP_LEVEL)
    include(cmake/InstallCore.cmake)
endif()
if(TACTUS_BUILD_PYTHON)
    add_subdirectory(app/python)
endif()
if(NOT TACTUS_BUILD_PROGRAMS)
    if(TACTUS_BUILD_CORE_TESTS)
        enable_testing()
        add_subdirectory(tests)
    endif()
    return()
endif()

find_package(Qt6 6.4 REQUIRED COMPONENTS Core SerialPort Bluetooth Widgets PrintSupport Charts Multimedia Svg DBus Network
    HttpServer WebSockets)
find_package(QCustomPlotQt6 REQUIRED)

add_subdirectory(device)
add_subdirectory(ui)
add_subdirectory(app)
include(cmake/InstallPrograms.cmake)
include(cmake/Package.cmake)

# All layers share one include path, so the compiler alone would let an include go the wrong way.
add_custom_target(layers ALL
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${PROJECT_SOURCE_DIR}/cmake/CheckLayers.cmake
    COMMENT "Checking that includes follow the layers")

if(TACTUS_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
