find_package(fmt REQUIRED)
find_package(FastFloat REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET GLOBAL sndfile)

include(${PROJECT_SOURCE_DIR}/cmake/EmbedWeights.cmake)
tactus_embed_weights(${CMAKE_CURRENT_BINARY_DIR}/embedded_weights.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/embedded_weights.cpp
    PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

# Left to itself, GCC fuses multiply and add in some loops only, and a sample's value would depend on the block size.
set_source_files_properties(signal/kernels.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
    "-ffp-contract=fast;$<$<CXX_COMPILER_ID:GNU>:--param=avoid-fma-max-bits=0>")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tactus_core STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/embedded_weights.cpp)
add_library(tactus::core ALIAS tactus_core)
target_include_directories(tactus_core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_features(tactus_core PUBLIC cxx_std_20)
target_link_libraries(tactus_core PUBLIC fmt::fmt Threads::Threads
    PRIVATE FastFloat::fast_float SQLite::SQLite3 PkgConfig::sndfile)
tactus_precompile(tactus_core)
