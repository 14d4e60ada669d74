// The arrays of a MATLAB file as plain values, and the module that decodes them with matio.
#pragma once

#include <string>
#include <vector>

namespace tactus::mat {

/// A variable, or an array inside a struct or a cell. It has either numbers or texts.
struct Variable {
    std::string path;  ///< as in `header.freq`, `leads(2).name` and `labels{3}`
    size_t rows = 0;
    size_t columns = 0;
    std::vector<double> numbers;     ///< column by column
    std::vector<std::string> texts;  ///< one a row, in UTF-8 or Latin-1
};

/// As doubles they take 1 GiB, and reading takes twice that.
inline constexpr size_t most_numbers = size_t{1} << 27;

/// The best that deflate can do. A file that claims more is damaged.
inline constexpr size_t most_bytes_a_packed_byte = 1032;

struct Decoder {
    /// Leaves out what is complex, sparse, logical, an object, or of more than two dimensions. Throws
    /// std::runtime_error with the cause, or std::length_error past the limit.
    std::vector<Variable> (*read)(const char* path);
};

/// Change the number, here and in the module, with the layout of the types above.
inline constexpr const char* decoder_symbol = "tactus_mat_decoder_1";

}  // namespace tactus::mat
