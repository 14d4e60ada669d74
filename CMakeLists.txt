cmake_minimum_required(VERSION 3.22)
project(Tactus VERSION 0.1.0 DESCRIPTION "An open desktop heart monitor" LANGUAGES CXX)

option(TACTUS_WARNINGS_AS_ERRORS "Stop the build at a compiler warning" OFF)
option(TACTUS_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Compiler.cmake)

add_subdirectory(core)
add_subdirectory(app)
