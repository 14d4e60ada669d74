#include "core/record/scp/huffman.h"

#include "core/base/input_error.h"

namespace tactus::scp {
namespace {

/// In place of the number of tables.
constexpr int default_table_mark = 19999;

/// The width of the field that holds a prefix.
constexpr int longest_prefix_bits = 32;

/// The default table has 19 codes. A tree takes a few hundred bytes a code, so this bounds the memory.
constexpr size_t most_table_bytes = 1 << 20;

/// The highest bit of each byte comes first.
class Bits {
public:
    explicit Bits(std::string_view bytes) : bytes_(bytes) {}

    size_t left() const { return 8 * bytes_.size() - at_; }

    unsigned next() {
        const size_t at = at_++;
        return static_cast<unsigned char>(bytes_[at / 8]) >> (7 - at % 8) & 1U;
    }

    /// In two's complement.
    int16_t next_signed(int count) {
        unsigned value = next() != 0 ? ~0U : 0U;
        for (int i = 1; i < count; ++i) value = value << 1 | next();
        return static_cast<int16_t>(value);
    }

private:
    std::string_view bytes_;
    size_t at_ = 0;
};

}  // namespace

/// The prefix's first bit is its lowest. Fails if one code begins another.
bool HuffmanTables::insert(Tree& tree, uint32_t prefix, int prefix_bits, Code code) {
    size_t at = 0;
    for (int i = 0; i < prefix_bits && !tree[at].code; ++i) {
        const unsigned bit = prefix >> i & 1U;
        if (tree[at].next[bit] == 0) {
            tree[at].next[bit] = static_cast<uint32_t>(tree.size());
            tree.emplace_back();
        }
        at = tree[at].next[bit];
    }
    if (tree[at].code || tree[at].next != Node().next) return false;
    tree[at].code = code;
    return true;
}

/// A value up to 8 is as many ones, a zero and its sign. After nine ones, a bit says whether 8 or 16 bits follow.
HuffmanTables::Tree HuffmanTables::default_table() {
    Tree tree(1);
    insert(tree, 0, 1, {});
    for (int size = 1; size <= 8; ++size) {
        const uint32_t ones = (1U << size) - 1;
        insert(tree, ones, size + 2, {.value = static_cast<int16_t>(size)});
        insert(tree, ones | 2U << size, size + 2, {.value = static_cast<int16_t>(-size)});
    }
    insert(tree, 0x1FF, 10, {.value_bits = 8});
    insert(tree, 0x3FF, 10, {.value_bits = 16});
    return tree;
}

HuffmanTables::Tree HuffmanTables::read_table(binary::ByteReader& fields, int tables) {
    Tree tree(1);
    const int codes = fields.next<uint16_t>();
    for (int number = 1; number <= codes; ++number) {
        const int prefix_bits = fields.next<uint8_t>();
        const int all_bits = fields.next<uint8_t>();
        Code code{.value_bits = all_bits - prefix_bits, .switches_table = fields.next<uint8_t>() == 0};
        code.value = fields.next<int16_t>();
        const auto prefix = fields.next<uint32_t>();
        if (prefix_bits > longest_prefix_bits || all_bits == 0 || code.value_bits < 0)
            throw InputError("{}: Huffman code {} has a prefix of {} bits, and {} in all", fields.place(), number,
                             prefix_bits, all_bits);
        if (code.switches_table && (code.value < 1 || code.value > tables))
            throw InputError("{}: Huffman code {} switches to table {} of {}", fields.place(), number, code.value,
                             tables);
        if (!insert(tree, prefix, prefix_bits, code))
            throw InputError("{}: Huffman code {} cannot be told from an earlier one", fields.place(), number);
    }
    return tree;
}

HuffmanTables::HuffmanTables(const Sections& sections) {
    if (!sections.has(SectionId::huffman_tables)) return;
    binary::ByteReader fields = sections.open(SectionId::huffman_tables);
    if (fields.left() > most_table_bytes)
        throw InputError("{}: its Huffman tables take {} bytes; the limit is {}", fields.place(), fields.left(),
                         most_table_bytes);
    const int count = fields.next<uint16_t>();
    if (count == default_table_mark) {
        tables_.push_back(default_table());
    } else {
        for (int i = 0; i < count; ++i) tables_.push_back(read_table(fields, count));
    }
}

HuffmanTables::Decoded HuffmanTables::decode(std::string_view bytes, size_t count) const {
    std::vector<int16_t> values;
    if (tables_.empty()) {
        for (; values.size() < count && bytes.size() >= 2; bytes.remove_prefix(2))
            values.push_back(binary::little_endian<int16_t>(bytes.data()));
        return {std::move(values), bytes.size()};
    }
    Bits bits(bytes);
    const Tree* tree = tables_.data();
    for (size_t at = 0; values.size() < count;) {
        const std::optional<Code>& code = (*tree)[at].code;
        if (!code) {
            at = bits.left() > 0 ? (*tree)[at].next[bits.next()] : 0;
            if (at == 0) break;
            continue;
        }
        if (bits.left() < static_cast<size_t>(code->value_bits)) break;
        const int16_t value = code->value_bits > 0 ? bits.next_signed(code->value_bits) : code->value;
        if (code->switches_table) {
            tree = &tables_[code->value - 1];
        } else {
            values.push_back(value);
        }
        at = 0;
    }
    return {std::move(values), bits.left() / 8};
}

/// The sums wrap at 16 bits, as the writer's differences did.
void add_up_differences(std::span<int16_t> values, int order) {
    if (order == 0) return;
    for (size_t i = order; i < values.size(); ++i)
        values[i] = static_cast<int16_t>(values[i] + (order == 1 ? values[i - 1] : 2 * values[i - 1] - values[i - 2]));
}

}  // namespace tactus::scp
