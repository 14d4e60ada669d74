file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tactus_device STATIC ${sources})
add_library(tactus::device ALIAS tactus_device)
target_link_libraries(tactus_device PUBLIC tactus::core Qt6::Core PRIVATE Qt6::SerialPort Qt6::Bluetooth)
