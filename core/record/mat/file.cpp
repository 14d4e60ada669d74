#include <zlib.h>

#include <stdexcept>

#include "core/base/text.h"
#include "core/record/clinical/identity.h"
#include "core/record/files.h"
#include "core/record/mat/mat_format.h"
#include "core/record/mat/workspace.h"
#include "core/record/module_loader.h"

namespace tactus {
namespace mat {
namespace {

constexpr size_t header_bytes = 128;
constexpr size_t version_4_header_bytes = 20;
constexpr size_t version_5_tag_bytes = 8;

uint32_t word_at(std::string_view bytes, size_t at, bool is_big_endian) {
    uint32_t word = 0;
    for (size_t i = 0; i < 4; ++i)
        word = word << 8 | static_cast<unsigned char>(bytes[at + (is_big_endian ? i : 3 - i)]);
    return word;
}

/// Version 4 has no signature. It opens with a matrix's type, its sizes, a flag, and its name with the length.
bool is_version_4(std::string_view bytes, bool is_big_endian) {
    constexpr uint32_t longest_name = 64;
    if (bytes.size() <= version_4_header_bytes) return false;
    const uint32_t type = word_at(bytes, 0, is_big_endian) - (is_big_endian ? 1000 : 0);
    const uint32_t name_bytes = word_at(bytes, 16, is_big_endian);
    return type <= 52 && type % 10 <= 2 && word_at(bytes, 12, is_big_endian) <= 1 && name_bytes > 1 &&
           name_bytes <= longest_name && std::isalpha(static_cast<unsigned char>(bytes[version_4_header_bytes])) != 0 &&
           bytes.find('\0', version_4_header_bytes) == version_4_header_bytes + name_bytes - 1;
}

/// With its header and its name. The type's second digit from the right is the precision.
double version_4_bytes(std::string_view header, bool is_big_endian) {
    static constexpr std::array<double, 10> value_bytes{8, 4, 4, 2, 2, 1};
    const auto word = [&](size_t index) { return word_at(header, 4 * index, is_big_endian); };
    const double parts = word(3) == 0 ? 1 : 2;
    return value_bytes[word(0) / 10 % 10] * word(1) * word(2) * parts + word(4) + version_4_header_bytes;
}

/// Takes the next element of version 5 off `bytes`. One of up to four bytes shares its eight with its tag.
std::string_view take_element(std::string_view& bytes, bool is_big_endian) {
    if (bytes.size() < version_5_tag_bytes) return bytes = {};
    const size_t short_size = word_at(bytes, 0, is_big_endian) >> 16;
    const size_t size = short_size > 0 ? 0 : word_at(bytes, 4, is_big_endian);
    const std::string_view content =
        short_size > 0 ? bytes.substr(4, std::min<size_t>(short_size, 4)) : bytes.substr(version_5_tag_bytes, size);
    bytes.remove_prefix(std::min(version_5_tag_bytes + (size + 7) / 8 * 8, bytes.size()));
    return content;
}

/// Whether each cell and struct has room for the members that it claims. matio makes them all before it reads one.
bool members_fit(std::string_view array, bool is_big_endian, int level = 0) {
    constexpr uint32_t cell_class = 1;
    constexpr uint32_t struct_class = 2;

    // matio recurses without a limit.
    constexpr int deepest_level = 100;
    constexpr uint32_t last_array_class = 15;
    const std::string_view flags = take_element(array, is_big_endian);
    const uint32_t array_class = flags.size() < 4 ? 0 : word_at(flags, 0, is_big_endian) & 0xFF;
    if (flags.empty() || array_class > last_array_class) return true;
    const std::string_view sizes = take_element(array, is_big_endian);
    const bool is_name_whole = array.size() >= version_5_tag_bytes && (word_at(array, 0, is_big_endian) >> 16 > 0 ||
                                                                       word_at(array, 4, is_big_endian) < array.size());
    if (!is_name_whole) return false;
    take_element(array, is_big_endian);
    if (array_class != cell_class && array_class != struct_class) return true;
    double members = 1;
    for (size_t at = 0; at + 4 <= sizes.size(); at += 4) members *= word_at(sizes, at, is_big_endian);
    if (array_class == struct_class) {
        const std::string_view name_size = take_element(array, is_big_endian);
        const auto all_names = static_cast<double>(take_element(array, is_big_endian).size());
        if (name_size.size() < 4) return false;
        members *= std::floor(all_names / std::max(word_at(name_size, 0, is_big_endian), 1U));
    }
    if (level > deepest_level || !(members * version_5_tag_bytes <= static_cast<double>(array.size()))) return false;
    while (!array.empty()) {
        if (!members_fit(take_element(array, is_big_endian), is_big_endian, level + 1)) return false;
    }
    return true;
}

/// Unpacks a variable of version 5, which also tests its checksum, and looks at its members.
void check_variable(std::istream& stream, std::string_view tag, bool is_big_endian, const std::string& origin,
                    double at) {
    const auto with_size = [&](size_t size) {
        // Twice what doubles take leaves room for the headers inside.
        if (size <= 2 * sizeof(double) * most_numbers) return std::string(size, '\0');
        throw InputError(ErrorCause::too_large, origin,
                         fmt::format("the variable at byte {:.0f} is past the limit of {} numbers", at, most_numbers));
    };
    std::string bytes = with_size(word_at(tag, 4, is_big_endian));
    stream.read(bytes.data(), std::ssize(bytes));
    const auto unpack = [&](std::string& out) {
        uLongf size = out.size();
        return uncompress(reinterpret_cast<Bytef*>(out.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
                          bytes.size()) != Z_DATA_ERROR;
    };
    bool is_whole = true;
    if (constexpr uint32_t compressed_type = 15; word_at(tag, 0, is_big_endian) == compressed_type) {
        std::string plain(version_5_tag_bytes, '\0');
        is_whole = unpack(plain) && word_at(plain, 4, is_big_endian) <= most_bytes_a_packed_byte * bytes.size();
        if (is_whole) plain = with_size(version_5_tag_bytes + word_at(plain, 4, is_big_endian));
        is_whole = is_whole && unpack(plain);
        bytes = std::move(plain.erase(0, version_5_tag_bytes));
    }
    if (!is_whole || !members_fit(bytes, is_big_endian))
        throw InputError(ErrorCause::damaged, origin, fmt::format("the variable at byte {:.0f} is damaged", at));
}

/// matio sets aside what a variable claims before it reads, and gives zeros for what is cut off.
void check_whole(const std::filesystem::path& path) {
    using namespace std::string_view_literals;
    std::ifstream stream = open_for_reading(path);
    std::string bytes(header_bytes, '\0');
    stream.read(bytes.data(), header_bytes);
    stream.clear();
    const bool is_old = is_version_4(bytes, false) || is_version_4(bytes, true);
    const bool is_big_endian = is_old ? is_version_4(bytes, true) : bytes.ends_with("\1\0MI"sv);
    if (!is_old && !is_big_endian && !bytes.ends_with("\0\1IM"sv)) return;
    const auto size = static_cast<double>(file_size(path));
    bytes.resize(is_old ? version_4_header_bytes : version_5_tag_bytes);
    for (double at = is_old ? 0 : header_bytes; stream.seekg(std::llround(at)).read(bytes.data(), std::ssize(bytes));) {
        const double end = is_old ? at + version_4_bytes(bytes, is_big_endian)
                                  : at + version_5_tag_bytes + word_at(bytes, 4, is_big_endian);
        if (end > size) {
            throw InputError(
                ErrorCause::damaged, path.native(),
                fmt::format("is cut short: the variable at byte {:.0f} lacks {:.0f} bytes", at, end - size));
        }
        if (!is_old) check_variable(stream, bytes, is_big_endian, path.native(), at);
        at = end;
    }
}

}  // namespace

std::vector<Variable> read_variables(const std::filesystem::path& path) {
    check_whole(path);
    const auto& decoder = *static_cast<const Decoder*>(module_symbol("mat", decoder_symbol, path.native()));
    try {
        return decoder.read(path.c_str());
    } catch (const std::length_error& error) {
        throw InputError(
            ErrorCause::too_large, path.native(),
            fmt::format("with '{}' it is past the limit of {} numbers", excerpt(error.what()), most_numbers));
    } catch (const std::runtime_error& error) {
        throw InputError(ErrorCause::damaged, path.native(),
                         "cannot be read as a MATLAB file: " + clinical::printable(error.what(), false));
    }
}

}  // namespace mat

Match match_mat(std::string_view opening_bytes, std::string_view /*extension*/) {
    const std::string_view header = opening_bytes.substr(0, mat::header_bytes);
    const bool has_version = header.size() == mat::header_bytes && (header.ends_with("IM") || header.ends_with("MI")) &&
                             header.substr(header.size() - 4).find('\0') != std::string_view::npos;
    return has_version || mat::is_version_4(header, false) || mat::is_version_4(header, true) ? Match::surely
                                                                                              : Match::no;
}

}  // namespace tactus
