// Apart from program.cpp, so that the tests of the core link without Qt.
#include "tests/support/program.h"

namespace tactus::test {

std::string source_path(const std::string& name) {
    return SOURCE_FOLDER "/" + name;
}

}  // namespace tactus::test
