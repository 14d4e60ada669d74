// Undoes SCP-ECG's Huffman and difference coding.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/record/scp/sections.h"

namespace tactus::scp {

class HuffmanTables {
public:
    /// From section 2. A file without one holds plain 16-bit values.
    explicit HuffmanTables(const Sections& sections);

    struct Decoded {
        std::vector<int16_t> values;
        size_t bytes_left = 0;
    };

    /// Up to `count` values: fewer if the bytes end, or hold a code that is in no table.
    Decoded decode(std::string_view bytes, size_t count) const;

private:
    struct Code {
        int value_bits = 0;  ///< that follow the prefix and hold the value; with none it is `value`
        int16_t value = 0;
        bool switches_table = false;  ///< to the one that `value` counts from 1
    };

    /// A table is a binary tree with its root first, so 0 stands for no branch.
    struct Node {
        std::array<uint32_t, 2> next{};
        std::optional<Code> code;
    };
    using Tree = std::vector<Node>;

    static bool insert(Tree& tree, uint32_t prefix, int prefix_bits, Code code);
    static Tree default_table();
    static Tree read_table(binary::ByteReader& fields, int tables);

    std::vector<Tree> tables_;
};

/// Turns differences of order 1 or 2 into samples; the first `order` values already are. Order 0 changes nothing.
void add_up_differences(std::span<int16_t> values, int order);

}  // namespace tactus::scp
