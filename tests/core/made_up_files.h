// Helps tests to put binary files together, and to damage them.
#pragma once

#include "core/base/random.h"
#include "core/record/formats.h"
#include "tests/support/files.h"

namespace tactus::test {

/// Each value little-endian, in the width of its type.
template <typename... Values>
std::string packed(Values... values) {
    std::string bytes;
    (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
    return bytes;
}

/// Changes a few bytes of a file, or cuts it, many times over. Each copy of the record at `opened` must either be read
/// or be refused by the name of a file, and both must happen.
inline void expect_damage_is_handled(const Folder& folder, std::string_view name, const std::string& sound,
                                     std::string_view opened) {
    constexpr int rounds = 300;
    Random random(1);
    int refused = 0;
    for (int round = 0; round < rounds; ++round) {
        std::string bytes = sound;
        for (size_t left = 1 + random.below(4); left > 0; --left)
            bytes[random.below(bytes.size())] = static_cast<char>(random.below(256));
        if (random.chance(0.2)) bytes.resize(random.below(bytes.size()));
        folder.write(name, bytes);
        const std::string message = refusal([&] {
            const auto record = open_record(folder / opened);
            std::vector<double> values(1000);
            for (size_t i = 0; i < record->info().channels.size(); ++i) record->read(i, 0, values);
        });
        if (message.empty()) continue;
        ++refused;
        EXPECT_THAT(message, testing::StartsWith(folder / "")) << "round " << round;
    }
    EXPECT_GT(refused, 0);
    EXPECT_LT(refused, rounds);
}

}  // namespace tactus::test
