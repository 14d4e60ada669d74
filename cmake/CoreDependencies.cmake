# What tactus::core links. Installed too, for a project that links the static library must find them again.
find_package(fmt REQUIRED)
find_package(pugixml REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(tactus_sndfile REQUIRED IMPORTED_TARGET GLOBAL sndfile)
pkg_check_modules(tactus_highway REQUIRED IMPORTED_TARGET GLOBAL libhwy>=1.0.3)
