// A name that nobody can guess.
#pragma once

#include <QRandomGenerator>

#include <fmt/core.h>

namespace tactus {

/// 128 bits from the system, in hexadecimal.
inline std::string random_token() {
    return fmt::format("{:016x}{:016x}", QRandomGenerator::system()->generate64(),
                       QRandomGenerator::system()->generate64());
}

}  // namespace tactus
