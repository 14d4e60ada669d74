# Writes a source file that holds resources/weights/*.txt, so that core needs no files at run time.
function(tactus_embed_weights output)
    file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/weights/*.txt)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
    set(cases "")
    foreach(file ${files})
        get_filename_component(name ${file} NAME_WE)
        file(READ ${file} text)
        string(APPEND cases "    if (name == \"${name}\") return R\"(${text})\";\n")
    endforeach()
    file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "core/ppd/models.h"

std::string_view tactus::embedded_weights(std::string_view name) {
@cases@    return {};
}
]])
endfunction()
