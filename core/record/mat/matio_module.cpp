// A loadable module, and no part of tactus::core. It knows MATLAB's encodings and nothing of ECGs.

#include <matio.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <span>
#include <stdexcept>
#include <utility>

#include "core/record/mat/variable.h"

namespace tactus::mat {
namespace {

/// Deeper arrays are settings of some program, and no signals.
constexpr int deepest_level = 8;

/// No name or unit is as long, and each row of a text takes far more memory than its letters.
constexpr size_t longest_text = 1 << 20;

using Array = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// matio tells of damage only through its log, which is one for the whole process. So is HDF5's state.
std::mutex matio_mutex;
std::string first_complaint;

void keep_complaint(int level, char* message) {
    if (level <= MATIO_LOG_LEVEL_CRITICAL && first_complaint.empty()) first_complaint = message;
}

double element_count(const matvar_t& array) {
    double count = array.dims != nullptr ? 1 : 0;
    for (int i = 0; array.dims != nullptr && i < array.rank; ++i) count *= static_cast<double>(array.dims[i]);
    return count;
}

std::span<matvar_t* const> members(const matvar_t& array) {
    if ((array.class_type != MAT_C_STRUCT && array.class_type != MAT_C_CELL) || array.data == nullptr) return {};
    return {static_cast<matvar_t* const*>(array.data), array.nbytes / sizeof(void*)};
}

/// From the headers alone, since a small file may unpack to any size.
double declared_numbers(const matvar_t& array) {
    double count = array.class_type == MAT_C_SPARSE ? 0 : element_count(array);
    for (const matvar_t* member : members(array)) count += member != nullptr ? declared_numbers(*member) : 0;
    return count;
}

template <typename T>
std::vector<double> converted(const matvar_t& array, size_t count) {
    if (array.nbytes / sizeof(T) < count) return {};
    const T* const first = static_cast<const T*>(array.data);
    return {first, first + count};
}

std::vector<double> numbers_of(const matvar_t& array, size_t count) {
    switch (array.data_type) {
        case MAT_T_DOUBLE:
            return converted<double>(array, count);
        case MAT_T_SINGLE:
            return converted<float>(array, count);
        case MAT_T_INT8:
            return converted<int8_t>(array, count);
        case MAT_T_INT16:
            return converted<int16_t>(array, count);
        case MAT_T_INT32:
            return converted<int32_t>(array, count);
        case MAT_T_INT64:
            return converted<int64_t>(array, count);
        case MAT_T_UINT8:
            return converted<uint8_t>(array, count);
        case MAT_T_UTF16:
        case MAT_T_UINT16:
            return converted<uint16_t>(array, count);
        case MAT_T_UTF32:
        case MAT_T_UINT32:
            return converted<uint32_t>(array, count);
        case MAT_T_UINT64:
            return converted<uint64_t>(array, count);
        default:
            return {};
    }
}

std::string utf8_letter(double code) {
    const auto point = static_cast<uint32_t>(code >= 0 && code < 0xD800 ? code : '?');
    const auto tail = [&](int shift) { return static_cast<char>(0x80 | (point >> shift & 0x3F)); };
    if (point < 0x80) return {static_cast<char>(point)};
    if (point < 0x800) return {static_cast<char>(0xC0 | point >> 6), tail(0)};
    return {static_cast<char>(0xE0 | point >> 12), tail(6), tail(0)};
}

/// The letters lie column by column, like numbers.
std::vector<std::string> texts_of(const matvar_t& array, size_t rows, size_t count) {
    std::vector<std::string> texts(rows);
    size_t letters = 0;
    if (array.data_type == MAT_T_UTF8) {
        for (const char byte : std::string_view(static_cast<const char*>(array.data), array.nbytes)) {
            if ((byte & 0xC0) != 0x80 || letters == 0) ++letters;
            texts[(letters - 1) % rows] += byte;
        }
    }
    for (const double code : numbers_of(array, count)) texts[letters++ % rows] += utf8_letter(code);
    return texts;
}

void flatten(matvar_t& array, const std::string& path, int level, std::vector<Variable>& out) {
    const auto count = static_cast<size_t>(element_count(array));
    if (count == 0 || array.data == nullptr || level > deepest_level) return;
    const size_t fields = array.class_type == MAT_C_STRUCT ? Mat_VarGetNumberOfFields(&array) : 0;
    char* const* const names = fields > 0 ? Mat_VarGetStructFieldnames(&array) : nullptr;
    for (size_t i = 0; i < members(array).size(); ++i) {
        std::string step = '{' + std::to_string(i + 1) + '}';
        if (names != nullptr && names[i % fields] != nullptr)
            step = (count > 1 ? '(' + std::to_string(i / fields + 1) + ")." : ".") + names[i % fields];
        if (matvar_t* const member = members(array)[i]) flatten(*member, path + step, level + 1, out);
    }

    // Dimensions of 1 do not count, so that 1 × 12 × 5000 is a matrix.
    std::vector<size_t> sizes(array.dims, array.dims + array.rank);
    if (sizes.size() > 2) std::erase(sizes, 1);
    if (sizes.size() > 2 || array.isComplex != 0 || array.isLogical != 0) return;
    sizes.resize(2, 1);
    Variable variable{path, sizes[0], sizes[1]};
    if (array.class_type == MAT_C_CHAR && count <= longest_text) variable.texts = texts_of(array, sizes[0], count);
    if (array.class_type >= MAT_C_DOUBLE && array.class_type <= MAT_C_UINT64)
        variable.numbers = numbers_of(array, count);
    if (!variable.texts.empty() || !variable.numbers.empty()) out.push_back(std::move(variable));
}

std::vector<Variable> read_file(const char* path) {
    const std::scoped_lock lock(matio_mutex);
    first_complaint.clear();
    Mat_LogInitFunc("tactus", keep_complaint);
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(path, MAT_ACC_RDONLY), Mat_Close);
    if (!file) throw std::runtime_error("its header is damaged, or it is cut short");

    std::vector<Variable> variables;
    double numbers = 0;
    std::string name;
    while (const Array array{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
        // matio 1.5.23 does not know the classes as Python's hdf5storage spells them. HDF5 can give any numbers as
        // doubles.
        const bool is_untyped = array->class_type == MAT_C_EMPTY && Mat_GetVersion(file.get()) == MAT_FT_MAT73;
        if (is_untyped) {
            array->class_type = MAT_C_DOUBLE;
            array->data_type = MAT_T_DOUBLE;
        }

        // matio complains of objects. MATLAB keeps their insides in a variable without a name.
        if (array->name == nullptr || *array->name == '\0' || array->class_type == MAT_C_EMPTY ||
            array->class_type == MAT_C_OBJECT || array->class_type == MAT_C_SPARSE ||
            array->class_type > MAT_C_UINT64) {
            first_complaint.clear();
            continue;
        }
        name = array->name;
        numbers += declared_numbers(*array);
        if (numbers > most_numbers) throw std::length_error(name);
        if (numbers > most_bytes_a_packed_byte * static_cast<double>(std::filesystem::file_size(path)))
            throw std::runtime_error('\'' + name + "' claims more numbers than the file can hold");
        if (Mat_VarReadDataAll(file.get(), array.get()) != 0 && first_complaint.empty()) first_complaint = "bad data";
        if (is_untyped && !std::exchange(first_complaint, {}).empty()) continue;
        if (!first_complaint.empty()) break;
        flatten(*array, name, 0, variables);
    }
    if (first_complaint.empty()) return variables;
    if (first_complaint.starts_with("HDF5"))
        first_complaint = "matio cannot read this part of a version 7.3 file; if the file is whole, save it with -v7";
    throw std::runtime_error((name.empty() ? "in the first variable: " : "in or after '" + name + "': ") +
                             first_complaint.substr(0, first_complaint.find('\n')));
}

}  // namespace
}  // namespace tactus::mat

extern "C" const tactus::mat::Decoder tactus_mat_decoder_1{tactus::mat::read_file};
