find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(tactus_sleep_lock STATIC sleep_lock.cpp)
target_include_directories(tactus_sleep_lock PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(tactus_sleep_lock PUBLIC Qt6::DBus)

file(GLOB shared_sources CONFIGURE_DEPENDS shared/*.cpp)
tactus_join(shared_sources)
add_library(tactus_arguments STATIC ${shared_sources})
target_link_libraries(tactus_arguments PUBLIC tactus::device)
tactus_borrow_precompiled(tactus_arguments tactus_device)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
tactus_join(cli_sources APART cli/beats.cpp cli/convert.cpp cli/hrv.cpp cli/main.cpp cli/resting.cpp)
add_executable(tactus-cli ${cli_sources})
tactus_optimize_only(tactus-cli cli/beats.cpp) # prints millions of cells for a day
target_link_libraries(tactus-cli PRIVATE tactus::device tactus::paper tactus::training tactus_arguments tactus_sleep_lock
    CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(tactus-cli PRIVATE QT_NO_KEYWORDS)
tactus_precompile(tactus-cli <QObject> <nlohmann/json.hpp> <app/cli/record_input.h>)

# The manual and the completions are written from the commands' own descriptions.
add_custom_command(TARGET tactus-cli POST_BUILD
    COMMAND tactus-cli describe bash > completion.bash
    COMMAND tactus-cli describe zsh > completion.zsh
    COMMAND tactus-cli describe man > tactus-cli.1
    COMMAND gzip -9nf tactus-cli.1
    COMMAND gzip -9nc ${PROJECT_SOURCE_DIR}/resources/desktop/tactus.1 > tactus.1.gz
    BYPRODUCTS completion.bash completion.zsh tactus-cli.1.gz tactus.1.gz)
set_property(TARGET tactus-cli APPEND PROPERTY LINK_DEPENDS ${PROJECT_SOURCE_DIR}/resources/desktop/tactus.1)

add_executable(tactus window/main.cpp window/stay_awake.cpp window/window_arguments.cpp)
target_link_libraries(tactus PRIVATE tactus::ui tactus_arguments tactus_sleep_lock Qt6::DBus)
tactus_borrow_precompiled(tactus tactus_ui)
tactus_optimize_only(tactus)

set_source_files_properties(cli/main.cpp window/main.cpp
    PROPERTIES COMPILE_DEFINITIONS TACTUS_VERSION="${PROJECT_VERSION}")
