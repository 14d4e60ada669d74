# Three Debian packages: the command line, the window, and the library for other programs.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tactus developers" CACHE STRING "The packages' maintainer, as Name <address>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "open desktop heart monitor")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_COMPONENTS_ALL cli window library)

# With a revision, these are newer than the `tactus` 0.1.0 that held both programs.
set(CPACK_DEBIAN_PACKAGE_RELEASE 1)
set(unsplit "tactus (<< 0.1.0-1)")

# dpkg-shlibdeps sees no fonts, and allows a Highway that numbers its instruction sets differently.
set(highway "libhwy1 (>= 1.0.3)")

set(CPACK_DEBIAN_CLI_PACKAGE_NAME tactus-cli)
set(CPACK_DEBIAN_CLI_PACKAGE_SECTION science)
set(CPACK_DEBIAN_CLI_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_CLI_PACKAGE_DEPENDS "fonts-inter, fonts-dejavu-core, ${highway}")
set(CPACK_DEBIAN_CLI_PACKAGE_RECOMMENDS bluez)
set(CPACK_DEBIAN_CLI_PACKAGE_BREAKS ${unsplit})
set(CPACK_DEBIAN_CLI_PACKAGE_REPLACES ${unsplit})
set(CPACK_DEBIAN_CLI_DESCRIPTION "The command line of Tactus, which needs no display. Records and monitors an ECG,
analyses files and writes reports. Not a certified medical device.")

set(CPACK_DEBIAN_WINDOW_PACKAGE_NAME tactus)
set(CPACK_DEBIAN_WINDOW_PACKAGE_SECTION science)
set(CPACK_DEBIAN_WINDOW_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_WINDOW_PACKAGE_DEPENDS "tactus-cli (= ${PROJECT_VERSION}-${CPACK_DEBIAN_PACKAGE_RELEASE}), ${highway}")
set(CPACK_DEBIAN_WINDOW_PACKAGE_RECOMMENDS "bluez, qt6-wayland")
set(CPACK_DEBIAN_WINDOW_DESCRIPTION "Reads an ECG from a serial port, Bluetooth or a file, marks each beat's waves,
names the rhythm, raises alarms and records. Not a certified medical device.")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libtactus-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "libfmt-dev, libhwy-dev, libpugixml-dev, libsndfile1-dev, libsqlite3-dev, zlib1g-dev, pkgconf")
# The modules for DICOM and MATLAB come with the command line.
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SUGGESTS tactus-cli)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The ECG analysis and file formats of Tactus as a static C++20 library
that needs no Qt, with its headers and CMake files.")

include(CPack)
