find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(tactus-cli ${cli_sources})
target_compile_definitions(tactus-cli PRIVATE TACTUS_VERSION="${PROJECT_VERSION}")
target_link_libraries(tactus-cli PRIVATE tactus::core CLI11::CLI11 nlohmann_json::nlohmann_json)
