find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(tactus-cli ${cli_sources})
target_link_libraries(tactus-cli PRIVATE tactus::device tactus::paper CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(tactus-cli PRIVATE QT_NO_KEYWORDS)
tactus_precompile(tactus-cli <QObject> <nlohmann/json.hpp>)

add_executable(tactus window/main.cpp window/stay_awake.cpp)
target_link_libraries(tactus PRIVATE tactus::ui Qt6::DBus)

set_source_files_properties(cli/main.cpp window/main.cpp
    PROPERTIES COMPILE_DEFINITIONS TACTUS_VERSION="${PROJECT_VERSION}")
