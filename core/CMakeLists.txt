include(${PROJECT_SOURCE_DIR}/cmake/CoreDependencies.cmake)
find_package(FastFloat REQUIRED)

include(${PROJECT_SOURCE_DIR}/cmake/EmbedWeights.cmake)
tactus_embed_weights(${PROJECT_SOURCE_DIR}/resources/weights ${CMAKE_CURRENT_BINARY_DIR}/embedded_weights.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/embedded_weights.cpp
    PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

# Left to itself, the compiler fuses multiply and add in some loops only, and a sample's value would depend on the
# block size.
file(GLOB kernels CONFIGURE_DEPENDS kernels/*.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -ffp-contract=off
    COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_NEON|HWY_EMU128|HWY_SCALAR))")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE training_sources CONFIGURE_DEPENDS training/*.cpp)
list(REMOVE_ITEM sources ${training_sources})
list(FILTER sources EXCLUDE REGEX "_module\\.cpp$")
list(REMOVE_ITEM sources ${kernels})
tactus_join(sources APART analysis/analyzer.cpp analysis/second_pass.cpp analysis/time_scale.cpp filter/display_filter.cpp
    ppd/classes/shape_clusters.cpp record/module_loader.cpp record/staged_file.cpp record/text/time_column.cpp
    record/text/wide_rows.cpp record/wfdb/reader.cpp record/wfdb/segments.cpp rhythm/segment_features.cpp
    sync/timestamp_tracker.cpp)
add_library(tactus_core STATIC ${sources} ${kernels} ${CMAKE_CURRENT_BINARY_DIR}/embedded_weights.cpp)
add_library(tactus::core ALIAS tactus_core)
set_target_properties(tactus_core PROPERTIES EXPORT_NAME core)
target_include_directories(tactus_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_features(tactus_core PUBLIC cxx_std_20)
target_link_libraries(tactus_core PUBLIC fmt::fmt Threads::Threads
    PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float> pugixml::pugixml SQLite::SQLite3 ZLIB::ZLIB
    PkgConfig::tactus_sndfile PkgConfig::tactus_highway ${CMAKE_DL_LIBS})
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    # GCC clears and copies a few hundred bytes with string instructions, which are slow to start.
    target_compile_options(tactus_core PRIVATE -mstringop-strategy=libcall)
endif()
tactus_precompile(tactus_core)
include(${PROJECT_SOURCE_DIR}/cmake/FormatModules.cmake)

# Fitting and scoring. It is not installed, and built only for the programs that link it.
tactus_join(training_sources APART training/fit/composer.cpp training/fit/fit_beats.cpp training/fit/fit_waves.cpp
    training/fit/wave_examples.cpp)
add_library(tactus_training STATIC EXCLUDE_FROM_ALL ${training_sources})
add_library(tactus::training ALIAS tactus_training)
target_link_libraries(tactus_training PUBLIC tactus::core)
tactus_precompile(tactus_training <core/analysis/analyzer.h> <core/record/record.h>)
