find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(nlohmann_json REQUIRED)
include(GoogleTest)

# The tests' own code gains nothing from optimization, and compiles twice as fast without.
add_compile_options(-O0)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC tactus::core GTest::gmock rapidcheck)

function(add_layer_tests layer)
    file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE test_support ${ARGN})
    gtest_discover_tests(${layer}_tests TEST_PREFIX ${layer}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
        PROPERTIES TIMEOUT 600 ENVIRONMENT RC_PARAMS=seed=1)
endfunction()

add_layer_tests(core GTest::gtest_main)
add_layer_tests(device tactus::device)
add_layer_tests(ui tactus::ui Qt6::Test)
add_layer_tests(app tactus::device nlohmann_json::nlohmann_json GTest::gtest_main)
add_dependencies(app_tests tactus tactus-cli)
set_source_files_properties(app/program.cpp PROPERTIES COMPILE_DEFINITIONS
    "PROGRAM_FOLDER=\"${PROJECT_BINARY_DIR}/bin\";SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\"")
