# What .ci/arm runs. Compiled in every build, so that it does not rot.
add_executable(list_findings list_findings.cpp)
target_compile_options(list_findings PRIVATE -O2)
target_link_libraries(list_findings PRIVATE tactus::core)

add_library(hide_aes MODULE hide_aes.cpp)
add_executable(aes_if_offered aes_if_offered.cpp)
target_link_libraries(aes_if_offered PRIVATE PkgConfig::tactus_highway)
