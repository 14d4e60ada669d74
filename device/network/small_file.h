// Reads a password, a key or a certificate.
#pragma once

#include <QByteArray>

#include <fstream>

#include "core/base/input_error.h"

namespace tactus {

/// Throws InputError.
inline QByteArray read_small_file(const std::string& path) {
    constexpr int most_bytes = 1 << 20;
    std::ifstream file(path, std::ios::binary);
    QByteArray bytes(most_bytes, 0);
    if (file) file.read(bytes.data(), most_bytes);
    if (!file.is_open() || file.bad()) throw InputError::from_system(errno, path, "cannot read");
    if (!file.eof())
        throw InputError(ErrorCause::too_large, path, "is over 1 MB, which no password, key or certificate is");
    return bytes.left(file.gcount());
}

}  // namespace tactus
