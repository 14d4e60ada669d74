find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
target_link_libraries(_core PRIVATE tactus::core)
target_compile_definitions(_core PRIVATE TACTUS_VERSION="${PROJECT_VERSION}")
target_compile_options(nanobind-static PRIVATE -w)

# With its symbols hidden, the core's calls to itself are as direct as in a program.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
install(TARGETS _core LIBRARY DESTINATION tactus COMPONENT python)
foreach(module tactus-dicom tactus-mat)
    if(TARGET ${module})
        install(TARGETS ${module} LIBRARY DESTINATION tactus/lib/tactus COMPONENT python)
    endif()
endforeach()
