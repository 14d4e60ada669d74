// Prints CSV rows of numbers.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <optional>
#include <utility>

#include "core/base/statistics.h"

namespace tactus::cli {

/// A row of numbers for standard output, where a value that is absent or NaN is an empty cell.
class CsvRow {
public:
    /// Through integers, which is several times as fast as formatting a double; a day has a million marks.
    void add(double value, int decimals) {
        if (!std::isnan(value)) add_fixed(value, decimals);
        text_.push_back(',');
    }

    void add(std::optional<double> value, int decimals) { add(value.value_or(NAN), decimals); }

    /// To five digits, since a lead's unit may be of any size. As `%.5g` would have it.
    void add_amplitude(double value) {
        const double size = std::abs(value);
        if (size >= 1e-4 && size < 1e4) {
            int decimals = 1;
            while (size * scales[decimals] < 1e4) ++decimals;
            add_fixed(value, decimals);
            size_t end = text_.size();
            while (text_[end - 1] == '0') --end;
            text_.resize(text_[end - 1] == '.' ? end - 1 : end);
        } else if (!std::isnan(value)) {
            fmt::format_to(fmt::appender(text_), FMT_COMPILE("{:.5g}"), value);
        }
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
    static constexpr std::array scales{1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};

    void add_fixed(double value, int decimals) {
        constexpr size_t longest = 24;
        const int64_t scaled = nearest_integer(value * scales.at(decimals));
        std::array<char, 2 * longest> digits;
        char* const end = &digits[longest];
        char* first = end;
        uint64_t left = std::abs(scaled);
        const auto add_digit = [&] { *--first = static_cast<char>('0' + std::exchange(left, left / 10) % 10); };
        for (int place = 0; place < decimals; ++place) add_digit();
        if (decimals > 0) *--first = '.';
        add_digit();
        while (left > 0) add_digit();
        if (scaled < 0) *--first = '-';

        // A copy of fixed length needs no call.
        const size_t start = text_.size();
        text_.resize(start + longest);
        std::memcpy(&text_[start], first, longest);
        text_.resize(start + (end - first));
    }

    fmt::memory_buffer text_;
};

}  // namespace tactus::cli
