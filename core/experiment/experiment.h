// Measures how much an ECG's peaks suffer from fewer samples and bits.
#pragma once

#include <optional>
#include <string>

#include "core/record/record.h"
#include "core/signal/beat.h"
#include "core/simulation/rhythm.h"

/// The experiment of NASA TN D-6296: one ECG through six ways of sending it, judged at its peaks.
namespace tactus::experiment {

struct Technique {
    std::string_view name;
    int rate_hz;
    int bits;
    int output_bits;

    /// For the paper's three ECGs, without overhead.
    int bits_per_s() const { return 3 * rate_hz * bits; }
};

/// O is the original, T truncated, and C calculated by third order from every other sample.
inline constexpr std::array<Technique, 6> techniques{{{"O8", 200, 8, 8},
                                                      {"T6", 200, 6, 6},
                                                      {"C8", 100, 8, 8},
                                                      {"C7", 100, 7, 7},
                                                      {"C7/T6", 100, 7, 6},
                                                      {"C6", 100, 6, 6}}};

inline constexpr std::array peaks{Point::p, Point::q, Point::r, Point::s, Point::t};

/// Of the analog signal, and of each technique's output.
inline constexpr int fine_hz = 1000;
inline constexpr double longest_s = 3600;

/// In counts of an 8-bit converter, unrounded.
struct Analog {
    std::vector<double> counts;
    std::vector<Beat> beats;
};

/// A wave with the paper's peaks and a 17 Hz R, at about 80 a minute.
Analog paper_wave(double duration_s);

/// These two are scaled so that a usual QRS complex spans 79 counts, as in the paper. Lead II of the simulated patient:
Analog from_rhythm(Rhythm rhythm, double duration_s);

/// And one lead of a record; the first ECG unless one is named. Throws InputError if it has no signal there.
Analog from_record(Record& record, std::string_view lead, TimeSpan span);

/// In counts.
struct PeakErrors {
    int64_t peaks = 0;
    double analog_sum = 0;
    double sum = 0;
    double error_sum = 0;
    double worst = 0;

    void add(const PeakErrors& other);
    std::optional<double> mean_of(double total) const {
        return peaks > 0 ? std::optional(total / static_cast<double>(peaks)) : std::nullopt;
    }
};

struct Outcome {
    std::vector<double> counts;
    std::array<PeakErrors, peaks.size()> errors;
};

Outcome run(const Technique& technique, const Analog& analog);

}  // namespace tactus::experiment
