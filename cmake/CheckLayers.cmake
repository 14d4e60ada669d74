# Fails if a source file reaches outside its layer. Usage: cmake -DROOT=<source tree> -P CheckLayers.cmake

set(include "^[ \t]*#[ \t]*include[ \t]*[<\"]")
set(forbidden_in_core "${include}(\\.\\./|device/|ui/|app/|Q[A-Zt]|q[a-z]+\\.h)|_clock::now")
set(forbidden_in_device "${include}(\\.\\./|ui/|app/|QtWidgets|QtGui|QWidget|qcustomplot)")
set(forbidden_in_ui "${include}(\\.\\./|app/)")

foreach(layer core device ui)
    file(GLOB_RECURSE sources RELATIVE ${ROOT} ${ROOT}/${layer}/*.h ${ROOT}/${layer}/*.cpp)
    foreach(source ${sources})
        file(STRINGS ${ROOT}/${source} offences REGEX "${forbidden_in_${layer}}")
        if(offences)
            message(SEND_ERROR "${source} reaches outside its layer: ${offences}")
        endif()
    endforeach()
endforeach()
