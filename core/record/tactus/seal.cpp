#include "core/record/tactus/seal.h"

#include <zlib.h>

#include <bit>
#include <cmath>
#include <utility>

namespace tactus {
namespace {

constexpr std::string_view mark = "\xD4Sl2";
constexpr size_t word_bytes = 4;

/// No row that lies within one page is longer, and the bound keeps a search of any bytes quick.
constexpr size_t longest_found_row = 4096;

void add_varint(std::string& out, uint64_t value) {
    for (; value >= 0x80; value >>= 7) out += static_cast<char>(value | 0x80);
    out += static_cast<char>(value);
}

void add_word(std::string& out, uint64_t value, size_t bytes = word_bytes) {
    for (size_t i = 0; i < bytes; ++i) out += static_cast<char>(value >> (8 * i));
}

uint64_t checksum(uint64_t so_far, std::string_view bytes) {
    return bytes.empty() ? so_far : crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// Reads as zeros past its end, and remembers that.
struct Reader {
    std::string_view left;
    bool has_overrun = false;

    std::string_view take(uint64_t count) {
        has_overrun |= count > left.size();
        const std::string_view taken = left.substr(0, count);
        left.remove_prefix(taken.size());
        return taken;
    }

    uint64_t word(size_t bytes = word_bytes) {
        uint64_t value = 0;
        for (int shift = 0; const unsigned char byte : take(bytes))
            value |= uint64_t{byte} << std::exchange(shift, shift + 8);
        return value;
    }

    uint64_t varint() {
        uint64_t value = 0;
        for (int shift = 0; shift < 64; shift += 7) {
            const uint64_t byte = word(1);
            value |= (byte & 0x7F) << shift;
            if (byte < 0x80) break;
        }
        return value;
    }
};

enum class Tag : uint8_t { null, integer, real, text, blob };

std::optional<Row> row_from(std::string_view blob, std::string_view values) {
    Reader reader{values};
    const uint64_t table = reader.word(1);
    if (table >= tables.size()) return std::nullopt;
    Row row{static_cast<Table>(table), static_cast<int64_t>(reader.varint())};
    row.revision = static_cast<int64_t>(reader.varint());
    while (!reader.left.empty()) {
        Cell& cell = row.cells.emplace_back();
        const auto tag = static_cast<Tag>(reader.word(1));
        if (tag == Tag::integer) cell = static_cast<int64_t>(reader.varint());
        if (tag == Tag::real) cell = std::bit_cast<double>(reader.word(sizeof(double)));
        if (tag == Tag::text) cell = reader.take(reader.varint());
        if (tag == Tag::blob) cell = Blob{blob};
    }
    if (reader.has_overrun || row.cells.size() != tables[table].column_count()) return std::nullopt;
    return row;
}

}  // namespace

std::string seal_of(const Row& row) {
    std::string seal(1, static_cast<char>(row.table));
    add_varint(seal, row.id);
    add_varint(seal, row.revision);
    std::string_view blob;
    for (const Cell& cell : row.cells) {
        // SQLite stores NaN as null, and gives -0 back as 0.
        const auto* real = std::get_if<double>(&cell);
        const bool is_nan = real && std::isnan(*real);
        seal += static_cast<char>(is_nan ? 0 : cell.index());
        if (real && !is_nan) add_word(seal, std::bit_cast<uint64_t>(*real + 0.0), sizeof(double));
        if (const auto* integer = std::get_if<int64_t>(&cell)) add_varint(seal, *integer);
        if (const auto* text = std::get_if<std::string_view>(&cell)) {
            add_varint(seal, text->size());
            seal += *text;
        }
        if (const auto* own = std::get_if<Blob>(&cell)) blob = own->bytes;
    }
    add_word(seal, seal.size());
    add_word(seal, blob.size());
    seal += mark;
    add_word(seal, checksum(checksum(0, blob), seal));
    return seal;
}

bool matches_seal(Row row, std::string_view seal) {
    Reader reader{seal};
    reader.word(1);
    reader.varint();
    row.revision = static_cast<int64_t>(reader.varint());
    return seal_of(row) == seal;
}

void find_sealed_rows(std::string_view bytes, const std::function<void(const Row&)>& found) {
    constexpr size_t lengths_bytes = 2 * word_bytes;
    for (size_t at = bytes.find(mark, lengths_bytes); at != std::string_view::npos; at = bytes.find(mark, at + 1)) {
        Reader tail{bytes.substr(at - lengths_bytes)};
        const uint64_t values_size = tail.word();
        const uint64_t blob_size = tail.word();
        tail.take(mark.size());
        const uint64_t stated = tail.word();
        const uint64_t size = blob_size + values_size;
        if (tail.has_overrun || size > std::min(at - lengths_bytes, longest_found_row)) continue;
        const std::string_view sealed = bytes.substr(at - lengths_bytes - size, size + lengths_bytes + mark.size());
        if (checksum(0, sealed) != stated) continue;
        if (const auto row = row_from(sealed.substr(0, blob_size), sealed.substr(blob_size, values_size))) found(*row);
    }
}

}  // namespace tactus
