// Prints CSV rows of numbers.
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <optional>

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
        if (size >= 1e-3 && size < 1e4) {
            int decimals = 1;
            for (const double limit : {1e3, 1e2, 1e1, 1.0, 1e-1, 1e-2}) decimals += size < limit ? 1 : 0;
            add_fixed(value, decimals, true);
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
    static constexpr std::array scales{1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
    static constexpr uint64_t nine_digits = 100'000'000;

    /// A byte for each digit, the first one lowest.
    static uint64_t eight_digits(uint32_t number) {
        static_assert(std::endian::native == std::endian::little);
        static constexpr auto fours = [] {
            std::array<uint32_t, 10'000> all{};
            for (uint32_t i = 0; i < all.size(); ++i)
                all[i] = i / 1000 | i / 100 % 10 << 8 | i / 10 % 10 << 16 | i % 10 << 24;
            return all;
        }();
        return fours[number / fours.size()] | uint64_t{fours[number % fours.size()]} << 32;
    }

    /// With no loop over the digits, whose length the processor could not foresee.
    void add_fixed(double value, int decimals, bool drops_zeros = false) {
        const int64_t scaled = nearest_integer(value * scales.at(decimals));
        const uint64_t size = std::abs(scaled);
        const uint64_t digits = eight_digits(static_cast<uint32_t>(size % nine_digits));
        constexpr size_t room = 32;
        text_.reserve(text_.size() + room);
        char* next = text_.end();
        const auto put = [&](int first, int count) {
            const uint64_t letters = digits >> 8 * first | 0x30303030'30303030;
            std::memcpy(next, &letters, sizeof letters);
            next += count;
        };
        *next = '-';
        next += scaled < 0 ? 1 : 0;
        const int whole = 8 - decimals;
        const int leading_zeros = size >= nine_digits ? 0 : std::min(std::countr_zero(digits) / 8, whole - 1);
        if (size >= 10 * nine_digits) {
            next = fmt::format_to(next, FMT_COMPILE("{}"), size / nine_digits);
        } else if (size >= nine_digits) {
            *next++ = static_cast<char>('0' + size / nine_digits);
        }
        put(leading_zeros, whole - leading_zeros);
        const int kept = drops_zeros ? decimals - std::countl_zero(digits) / 8 : decimals;
        if (kept > 0) {
            *next++ = '.';
            put(whole, kept);
        }
        text_.resize(next - text_.begin());
    }

    fmt::memory_buffer text_;
};

}  // namespace tactus::cli
