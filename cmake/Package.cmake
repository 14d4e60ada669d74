# Two Debian packages: the programs, and the library for other programs.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tactus developers" CACHE STRING "The packages' maintainer, as Name <address>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "open desktop heart monitor")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)

set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME tactus)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SHLIBDEPS ON)
# dpkg-shlibdeps sees no fonts, and allows a Highway that numbers its instruction sets differently.
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_DEPENDS "fonts-inter, fonts-dejavu-core, libhwy1 (>= 1.0.3)")
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_RECOMMENDS "bluez, qt6-wayland")
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION "Reads an ECG from a serial port, Bluetooth or a file, marks each beat's waves,
names the rhythm, raises alarms and records. Not a certified medical device.")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libtactus-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "libfmt-dev, libhwy-dev, libpugixml-dev, libsndfile1-dev, libsqlite3-dev, zlib1g-dev, pkgconf")
# The modules for DICOM and MATLAB come with the programs.
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SUGGESTS tactus)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The ECG analysis and file formats of Tactus as a static C++20 library
that needs no Qt, with its headers and CMake files.")

include(CPack)
