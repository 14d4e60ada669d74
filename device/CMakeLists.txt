find_package(PkgConfig REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(tactus_network REQUIRED IMPORTED_TARGET libmosquitto qrcodegencpp)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tactus_device STATIC ${sources})
add_library(tactus::device ALIAS tactus_device)
target_link_libraries(tactus_device PUBLIC tactus::core Qt6::Core PRIVATE Qt6::SerialPort Qt6::Bluetooth Qt6::DBus Qt6::Network
    Qt6::HttpServer Qt6::WebSockets PkgConfig::tactus_network nlohmann_json::nlohmann_json)
tactus_precompile(tactus_device <QObject> <QTimer>)
qt_add_resources(tactus_device web PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${PROJECT_SOURCE_DIR}/resources/web/ward.html)
