find_package(PkgConfig REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(tactus_network REQUIRED IMPORTED_TARGET libmosquitto qrcodegencpp)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)

# The lower rows know nothing of a bed, and its headers would only slow them down.
file(GLOB_RECURSE link_sources CONFIGURE_DEPENDS transport/*.cpp protocol/*.cpp emulation/*.cpp)
list(REMOVE_ITEM sources ${link_sources})
tactus_join(link_sources APART protocol/cyton/cyton_emulator.cpp transport/packet_framing.cpp
    transport/pseudo_terminal_speed.cpp transport/serial.cpp transport/tcp.cpp)
add_library(tactus_links OBJECT ${link_sources})
target_link_libraries(tactus_links PRIVATE tactus::core Qt6::SerialPort Qt6::Bluetooth Qt6::DBus Qt6::Network)
tactus_precompile(tactus_links <QObject> <QTimer> <device/protocol/protocol.h> <device/protocol/source_spec.h>)

tactus_join(sources APART acquisition/device_store.cpp acquisition/recording_file.cpp acquisition/recording_series.cpp
    bed/subscription.cpp network/remote_bed.cpp network/station.cpp)
add_library(tactus_device STATIC ${sources} $<TARGET_OBJECTS:tactus_links>)
add_library(tactus::device ALIAS tactus_device)
target_link_libraries(tactus_device PUBLIC tactus::core Qt6::Core PRIVATE Qt6::SerialPort Qt6::Bluetooth Qt6::DBus Qt6::Network
    Qt6::HttpServer Qt6::WebSockets PkgConfig::tactus_network nlohmann_json::nlohmann_json)
tactus_precompile(tactus_device <QObject> <QTimer> <device/bed/bed.h>)
qt_add_resources(tactus_device web PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${PROJECT_SOURCE_DIR}/resources/web/ward.html)
