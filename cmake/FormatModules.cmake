# DCMTK and matio are slow to load and bring dozens of libraries, so each is in a module that is loaded on first use.
# lib/tactus is beside bin/ both in the build tree and when installed; core/record/module_loader.cpp looks there.
set(module_folder lib/tactus)
if(PROJECT_IS_TOP_LEVEL)
    set(fallback ${CMAKE_INSTALL_PREFIX}/${module_folder})
else()
    set(fallback ${PROJECT_BINARY_DIR}/${module_folder})
endif()
set_source_files_properties(record/module_loader.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
    COMPILE_DEFINITIONS TACTUS_MODULE_FOLDER="${fallback}")
if(NOT TACTUS_BUILD_MODULES AND NOT TACTUS_BUILD_PYTHON)
    return()
endif()

function(tactus_add_module name source)
    add_library(tactus-${name} MODULE ${source})
    set_target_properties(tactus-${name} PROPERTIES PREFIX ""
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${module_folder})
    target_include_directories(tactus-${name} PRIVATE ${PROJECT_SOURCE_DIR})
    target_link_libraries(tactus-${name} PRIVATE ${ARGN})

    # A module must not call into tactus::core, which a program does not export.
    target_link_options(tactus-${name} PRIVATE LINKER:--as-needed)
    if(NOT CMAKE_CXX_FLAGS MATCHES -fsanitize)
        target_link_options(tactus-${name} PRIVATE LINKER:--no-undefined)
    endif()
    add_dependencies(tactus_core tactus-${name})
    tactus_install(cli TARGETS tactus-${name} LIBRARY DESTINATION ${module_folder})
endfunction()

# Python's package takes those whose library is there.
if(TACTUS_BUILD_MODULES)
    set(required REQUIRED)
endif()
pkg_check_modules(tactus_dcmtk ${required} IMPORTED_TARGET dcmtk)
pkg_check_modules(tactus_matio ${required} IMPORTED_TARGET GLOBAL matio)
if(tactus_dcmtk_FOUND)
    tactus_add_module(dicom record/dicom/dcmtk_module.cpp PkgConfig::tactus_dcmtk)
endif()
if(tactus_matio_FOUND)
    tactus_add_module(mat record/mat/matio_module.cpp PkgConfig::tactus_matio)
endif()
