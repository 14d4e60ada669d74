# Compiled in every build, so that it does not rot, and linked only under the thread sanitizer.
add_library(qt_order OBJECT qt_order.cpp)
target_link_libraries(qt_order PRIVATE Qt6::Core)
target_compile_options(qt_order PRIVATE -fno-sanitize=thread -O2)

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")
    target_link_libraries(tactus_device INTERFACE $<TARGET_OBJECTS:qt_order>)
    add_dependencies(tactus_device qt_order)
    target_link_options(tactus_device INTERFACE
        LINKER:--wrap=_ZN11QMetaObject16invokeMethodImplEP7QObjectPN9QtPrivate15QSlotObjectBaseEN2Qt14ConnectionTypeEPv
        LINKER:--wrap=_ZN7QThread5startENS_8PriorityE LINKER:--wrap=_ZN7QThread4waitE14QDeadlineTimer)
endif()
