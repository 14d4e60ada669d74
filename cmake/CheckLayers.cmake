# Fails if a source file reaches outside its layer, or a folder reaches into its own row or a later one.
# Usage: cmake -DROOT=<source tree> -P CheckLayers.cmake
cmake_minimum_required(VERSION 3.22)

set(include "^[ \t]*#[ \t]*include[ \t]*[<\"]")
set(forbidden_in_core "${include}(\\.\\./|device/|ui/|app/|Q[A-Zt]|q[a-z]+\\.h)|_clock::now")
set(forbidden_in_device "${include}(\\.\\./|ui/|app/|QtWidgets|QtGui|QWidget|qcustomplot)")
set(forbidden_in_ui "${include}(\\.\\./|app/)")

# A folder may include its own files, and those of folders in earlier rows.
set(rows_of_core
    "base"
    "kernels signal"
    "filter reconstruction sync model"
    "record simulation calibration"
    "ppd sound pulse breathing"
    "rhythm variability resting corrections"
    "analysis"
    "review monitor experiment"
    "training")
set(rows_of_device "transport" "protocol" "emulation acquisition" "bed" "network")

# Public headers that forward to a file which has moved. They are for other programs, and hold nothing else.
set(forwarding core/ppd/analyze_record.h core/ppd/analyzer.h core/rhythm/summary.h core/signal/input_error.h)

foreach(layer core device)
    set(number 0)
    foreach(row IN LISTS rows_of_${layer})
        math(EXPR number "${number} + 1")
        separate_arguments(row)
        foreach(folder ${row})
            set(row_of_${layer}/${folder} ${number})
        endforeach()
    endforeach()
endforeach()

function(check_rows layer source)
    string(REGEX MATCH "^[^/]+/[^/]+" folder ${source})
    if(NOT DEFINED row_of_${folder})
        message(SEND_ERROR "${source} is in no row; add its folder to cmake/CheckLayers.cmake")
        return()
    endif()
    file(STRINGS ${ROOT}/${source} lines REGEX "${include}(core|device)/")
    foreach(line ${lines})
        string(REGEX MATCH "((core|device)/[^/\">]+)[^\">]*" header "${line}")
        set(other ${CMAKE_MATCH_1})
        if(header IN_LIST forwarding)
            message(SEND_ERROR "${source} includes ${header}, which only forwards")
        elseif(CMAKE_MATCH_2 STREQUAL layer AND NOT other STREQUAL folder
                AND NOT "${row_of_${other}}" LESS "${row_of_${folder}}")
            message(SEND_ERROR "${source} includes ${header}, which is not in an earlier row")
        endif()
    endforeach()
endfunction()

foreach(layer core device ui)
    file(GLOB_RECURSE sources RELATIVE ${ROOT} ${ROOT}/${layer}/*.h ${ROOT}/${layer}/*.cpp)
    foreach(source ${sources})
        file(STRINGS ${ROOT}/${source} offences REGEX "${forbidden_in_${layer}}")
        if(source IN_LIST forwarding)
            file(STRINGS ${ROOT}/${source} offences REGEX "^[^/#]")
        elseif(DEFINED rows_of_${layer})
            check_rows(${layer} ${source})
        endif()
        if(offences)
            message(SEND_ERROR "${source} reaches outside its layer: ${offences}")
        endif()
    endforeach()
endforeach()
