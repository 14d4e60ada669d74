find_package(PkgConfig REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(tactus_network REQUIRED IMPORTED_TARGET libmosquitto qrcodegencpp)

# The lower rows know nothing of a bed, and its headers would only slow them down.
file(GLOB_RECURSE link_sources CONFIGURE_DEPENDS transport/*.cpp protocol/*.cpp emulation/*.cpp)
add_library(tactus_links OBJECT ${link_sources})
target_link_libraries(tactus_links PRIVATE tactus::core Qt6::SerialPort Qt6::Bluetooth Qt6::DBus Qt6::Network)
tactus_precompile(tactus_links <QObject> <QTimer> <device/protocol/protocol.h> <device/protocol/source_spec.h>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${link_sources})
add_library(tactus_device STATIC ${sources} $<TARGET_OBJECTS:tactus_links>)
add_library(tactus::device ALIAS tactus_device)
target_link_libraries(tactus_device PUBLIC tactus::core Qt6::Core PRIVATE Qt6::SerialPort Qt6::Bluetooth Qt6::DBus Qt6::Network
    Qt6::HttpServer Qt6::WebSockets PkgConfig::tactus_network nlohmann_json::nlohmann_json)
tactus_precompile(tactus_device <QObject> <QTimer> <device/bed/bed.h>)
tactus_optimize_lightly(transport/*.cpp emulation/*.cpp network/*.cpp acquisition/device_store.cpp bed/*settings*.cpp
    bed/limit_text.cpp bed/source_list.cpp EXCEPT transport/packet_framing.cpp)
qt_add_resources(tactus_device web PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${PROJECT_SOURCE_DIR}/resources/web/ward.html)
