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

# For files with no loop over samples, beats or pixels. Not -O0: the linker keeps one copy of each template, and the
# analysis might be given theirs.
function(tactus_optimize_lightly)
    cmake_parse_arguments("" "" "" EXCEPT ${ARGN})
    file(GLOB_RECURSE files ${_UNPARSED_ARGUMENTS})
    if(_EXCEPT)
        file(GLOB_RECURSE hot ${_EXCEPT})
        list(REMOVE_ITEM files ${hot})
    endif()
    set_property(SOURCE ${files} APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endfunction()
