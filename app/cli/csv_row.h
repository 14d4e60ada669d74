// Prints CSV rows of numbers.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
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

    void add_empty(size_t cells) {
        text_.resize(text_.size() + cells);
        std::fill(text_.end() - cells, text_.end(), ',');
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

    /// Written in place from the last digit back: letters that are stored singly are slow to read again at once.
    void add_fixed(double value, int decimals) {
        const int64_t scaled = nearest_integer(value * scales.at(decimals));
        uint64_t left = std::abs(scaled);
        int digits = decimals + 1;
        for (auto limit = static_cast<uint64_t>(scales[decimals]) * 10; left >= limit; limit *= 10) ++digits;
        if (scaled < 0) text_.push_back('-');
        text_.resize(text_.size() + digits + (decimals > 0 ? 1 : 0));
        char* next = text_.end();
        const auto add_digit = [&] { *--next = static_cast<char>('0' + std::exchange(left, left / 10) % 10); };
        for (int place = 0; place < decimals; ++place) add_digit();
        if (decimals > 0) *--next = '.';
        for (int place = decimals; place < digits; ++place) add_digit();
    }

    fmt::memory_buffer text_;
};

}  // namespace tactus::cli
