// Prints CSV rows of numbers.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <optional>

namespace tactus::cli {

/// A row of numbers for standard output, where a value that is absent is an empty cell.
class CsvRow {
public:
    /// Through integers, which is several times as fast as formatting a double; a day has a million marks.
    void add(std::optional<double> value, int decimals) {
        if (value) add_fixed(*value, decimals);
        text_.push_back(',');
    }

    /// To five digits, since a lead's unit may be of any size.
    void add_amplitude(std::optional<double> value) {
        if (value) fmt::format_to(fmt::appender(text_), FMT_COMPILE("{:.5g}"), *value);
        text_.push_back(',');
    }

    void add(char letter) {
        text_.push_back(letter);
        text_.push_back(',');
    }

    void print() {
        text_[text_.size() - 1] = '\n';
        std::fwrite(text_.data(), 1, text_.size(), stdout);
    }

private:
    void add_fixed(double value, int decimals) {
        static constexpr std::array scales{1.0, 1e1, 1e2, 1e3, 1e4};
        const int64_t scaled = std::llround(value * scales.at(decimals));
        std::array<char, 24> digits{};
        char* first = digits.end();
        for (uint64_t left = std::abs(scaled); left > 0 || decimals >= 0; left /= 10) {
            *--first = static_cast<char>('0' + left % 10);
            if (--decimals == 0) *--first = '.';
        }
        if (scaled < 0) *--first = '-';
        for (; first != digits.end(); ++first) text_.push_back(*first);
    }

    fmt::memory_buffer text_;
};

}  // namespace tactus::cli
