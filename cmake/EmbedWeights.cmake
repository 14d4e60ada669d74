# Writes a source file that holds the networks in resources/weights, so that core needs no files at run time.

# A network that is missing, empty or cut short would switch its part of the analysis off, so it fails the build.
function(tactus_read_weights file result)
    set(text "")
    if(EXISTS ${file})
        file(READ ${file} text)
    endif()
    string(REGEX MATCHALL "layer [0-9]+ [0-9]+ [0-9]+" layers "${text}")
    set(promised 0)
    foreach(layer ${layers})
        string(REGEX REPLACE "layer (.+) (.+) (.+)" "(\\1 * \\3 + 1) * \\2" size ${layer})
        math(EXPR promised "${promised} + ${size}")
    endforeach()
    string(REGEX MATCHALL "[0-9]\\.[0-9]" weights "${text}")
    list(LENGTH weights found)
    if(promised EQUAL 0 OR NOT found EQUAL promised)
        message(FATAL_ERROR "${file} is missing, empty or cut short. Restore it, or run `tactus-cli fit`.")
    endif()
    set(${result} "${text}" PARENT_SCOPE)
endfunction()

function(tactus_embed_weights folder output)
    set(cases "")
    foreach(name shape context waves live-lead live-sequence record-lead record-sequence segments runs intervals)
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${name}.txt)
        tactus_read_weights(${folder}/${name}.txt text)
        string(APPEND cases "    if (name == \"${name}\") return R\"(${text})\";\n")
    endforeach()
    file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include <stdexcept>

#include "core/analysis/models.h"

std::string_view tactus::embedded_weights(std::string_view name) {
@cases@    throw std::logic_error("a network is not listed in cmake/EmbedWeights.cmake");
}
]])
endfunction()
