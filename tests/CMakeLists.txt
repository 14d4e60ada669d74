find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# The tests' own code gains nothing from optimization, and compiles twice as fast without.
add_compile_options(-O0)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_subdirectory(arm)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
if(NOT TACTUS_BUILD_PROGRAMS)
    # These need Qt.
    list(FILTER support_sources EXCLUDE REGEX "/(board|collector|fake_bluez|isolation|program)\\.cpp$")
endif()
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC tactus::training GTest::gmock rapidcheck)
set_source_files_properties(support/program.cpp support/source_path.cpp PROPERTIES COMPILE_DEFINITIONS
    "PROGRAM_FOLDER=\"${PROJECT_BINARY_DIR}/bin\";SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\"")
set_property(SOURCE support/program.cpp APPEND PROPERTY COMPILE_DEFINITIONS "COMPILER_FLAGS=\"${CMAKE_CXX_FLAGS}\"")

function(add_layer_tests layer)
    file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE test_support ${ARGN})
    tactus_precompile(${layer}_tests <gmock/gmock.h> ${${layer}_headers})
    gtest_discover_tests(${layer}_tests TEST_PREFIX ${layer}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
        PROPERTIES TIMEOUT 600 ENVIRONMENT RC_PARAMS=seed=1)
endfunction()

set(core_headers <rapidcheck.h> <core/analysis/analyze_record.h> <core/record/formats.h>)
add_layer_tests(core GTest::gtest_main PkgConfig::tactus_matio)
if(NOT TACTUS_BUILD_PROGRAMS)
    return()
endif()

find_package(Qt6 REQUIRED COMPONENTS Test DBus)
find_package(nlohmann_json REQUIRED)
add_subdirectory(sanitizers)
target_link_libraries(test_support PUBLIC tactus::device PRIVATE Qt6::DBus)

add_library(main_without_window OBJECT main/without_window.cpp)
target_link_libraries(main_without_window PRIVATE test_support)

set(device_headers <rapidcheck.h> <QTimer> <device/bed/bed.h>)
set(ui_headers <QComboBox> <QTreeWidget> <device/bed/bed.h> <tests/ui/window.h>)
set(app_headers <nlohmann/json.hpp> <QProcess> <core/record/formats.h>)
add_layer_tests(device main_without_window)
add_layer_tests(ui tactus::ui Qt6::Test Qt6::Charts Qt6::Network nlohmann_json::nlohmann_json)
add_layer_tests(app main_without_window nlohmann_json::nlohmann_json Qt6::DBus Qt6::Test)
add_dependencies(app_tests tactus tactus-cli)
add_dependencies(ui_tests tactus-cli)
target_sources(app_tests PRIVATE ${PROJECT_SOURCE_DIR}/app/cli/line_writer.cpp)

find_package(PkgConfig REQUIRED)
pkg_check_modules(simavr REQUIRED IMPORTED_TARGET simavr)
add_executable(uno firmware/uno.cpp)
target_compile_options(uno PRIVATE -O2)
target_link_libraries(uno PRIVATE tactus::device PkgConfig::simavr)
add_dependencies(app_tests uno)

# `./run test` makes this Python, with pylsl.
add_test(NAME lsl COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/lsl/run ${PROJECT_BINARY_DIR})
set_tests_properties(lsl PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)

foreach(suite broker.Messages broker.Names broker.Outage broker.Secured web.Page web.Gate)
    add_test(NAME network.${suite} COMMAND python3 -B -m unittest test_${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/network)
    set_tests_properties(network.${suite} PROPERTIES TIMEOUT 600 ENVIRONMENT TACTUS_CLI=${PROJECT_BINARY_DIR}/bin/tactus-cli)
endforeach()

foreach(suite Text Walkthroughs Reference Checker)
    add_test(NAME docs.${suite} COMMAND python3 -B -m unittest test_docs.${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/docs)
    set_tests_properties(docs.${suite} PROPERTIES TIMEOUT 600 ENVIRONMENT TACTUS_CLI=${PROJECT_BINARY_DIR}/bin/tactus-cli)
endforeach()

# Not run here (see .ci/fuzz), but compiled, so that it does not rot.
add_library(fuzzers OBJECT fuzz/drivers_fuzzer.cpp fuzz/files_fuzzer.cpp)
target_link_libraries(fuzzers PRIVATE test_support)

add_executable(heart_rate ${PROJECT_SOURCE_DIR}/docs/example/heart_rate.cpp)
target_link_libraries(heart_rate PRIVATE tactus::core)

add_executable(live_bench bench/live_bench.cpp)
target_link_libraries(live_bench PRIVATE tactus::device)
add_executable(window_bench bench/window_bench.cpp)
target_link_libraries(window_bench PRIVATE tactus::ui Qt6::Test)
add_executable(soak bench/soak.cpp)
target_link_libraries(soak PRIVATE main_without_window test_support)
add_dependencies(soak tactus-cli)
