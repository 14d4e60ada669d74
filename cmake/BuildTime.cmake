# What keeps the build short.

# CMake would mark a precompiled header as the system's, and so silence the warnings in our own headers.
set(CMAKE_PCH_PROLOGUE "")

# Parsing headers is most of a file's compile time. Name those of ours that most of the target's files include anyway,
# for a change to one rebuilds them all. .ci/lint does without, and so sees a missing include.
function(tactus_precompile target)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <deque> <filesystem> <fstream> <functional>
        <map> <memory> <numeric> <optional> <random> <span> <string> <vector> <fmt/core.h> ${ARGN})
endfunction()

# For a target that is too small to earn a precompiled header. GCC accepts another's only with the same macros.
function(tactus_borrow_precompiled target lender)
    target_compile_definitions(${target} PRIVATE $<TARGET_PROPERTY:${lender},COMPILE_DEFINITIONS>)
    target_precompile_headers(${target} REUSE_FROM ${lender})
endfunction()

# Replaces, in the list of sources, each folder's files by one that includes them, so that templates are compiled once.
# Those after APART stay alone: they have flags of their own, or a private name that a neighbour has too.
# CMake's own unity files hold absolute paths, so no two clones would share them in ccache.
function(tactus_join list)
    if(NOT TACTUS_JOIN_SOURCES)
        return()
    endif()
    cmake_parse_arguments("" "" "" APART ${ARGN})
    set(result "")
    set(groups "")
    foreach(source ${${list}})
        file(RELATIVE_PATH own ${CMAKE_CURRENT_SOURCE_DIR} ${source})
        if(own IN_LIST _APART OR NOT own MATCHES "\\.cpp$")
            list(APPEND result ${source})
            continue()
        endif()
        file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
        cmake_path(GET path PARENT_PATH folder)
        string(REPLACE / - group ${folder})
        list(APPEND groups ${group})
        string(APPEND includes_of_${group} "#include \"${path}\"\n")
    endforeach()
    list(REMOVE_DUPLICATES groups)
    foreach(group ${groups})
        file(CONFIGURE OUTPUT joined/${group}.cpp CONTENT "${includes_of_${group}}")
        list(APPEND result ${CMAKE_CURRENT_BINARY_DIR}/joined/${group}.cpp)
    endforeach()
    set(${list} ${result} PARENT_SCOPE)
endfunction()

# Only the files named keep -O3. Not -O0: the linker keeps one copy of each template, and might give the analysis theirs.
function(tactus_optimize_only target)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
    set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
    # GCC 12 may crash on a header that was precompiled at another level.
    set_property(SOURCE ${ARGN} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
endfunction()
