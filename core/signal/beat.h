// One heartbeat: its time, its class, and the marks of its waves.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

namespace tactus {

/// The peaks and borders of one beat, in the order in which they occur.
enum class Point { p_on, p, p_off, qrs_on, q, r, s, qrs_off, t, t_off, u };

inline constexpr std::array<std::string_view, 11> point_names{"p_on", "p",       "p_off", "qrs_on", "q", "r",
                                                              "s",    "qrs_off", "t",     "t_off",  "u"};
inline constexpr std::array peak_points{Point::p, Point::q, Point::r, Point::s, Point::t, Point::u};

constexpr std::string_view point_name(Point point) {
    return point_names.at(static_cast<size_t>(point));
}

/// Whether a peak's letter belongs above it. On a lead that is upside down, R is a trough.
constexpr bool points_up(Point peak, float amplitude) {
    return peak != Point::q && peak != Point::s && amplitude >= 0;
}

struct Mark {
    double time_s = 0;
    float amplitude = 0;  ///< above the level just before the QRS complex, in the lead's unit

    bool operator==(const Mark&) const = default;
};

/// One beat as one lead shows it. A wave that is not there has no mark; a QS complex has Q and S together.
struct Waves {
    size_t lead = 0;
    std::array<std::optional<Mark>, point_names.size()> marks;
    std::optional<float> st_level;  ///< 60 ms after the QRS complex, in the lead's unit
    float p_logit = 0;              ///< that a P wave leads up to the beat

    std::optional<Mark>& operator[](Point point) { return marks.at(static_cast<size_t>(point)); }
    const std::optional<Mark>& operator[](Point point) const { return marks.at(static_cast<size_t>(point)); }

    std::optional<double> between_s(Point from, Point to) const {
        if (!(*this)[from] || !(*this)[to]) return std::nullopt;
        return (*this)[to]->time_s - (*this)[from]->time_s;
    }

    bool operator==(const Waves&) const = default;
};

/// The AAMI classes: normal, supraventricular, ventricular, fusion, and paced or unknown.
inline constexpr std::string_view beat_labels = "NSVFQ";

struct Beat {
    double time_s = 0;  ///< of the QRS complex's main deflection
    char label = 'Q';
    uint32_t shape = 0;              ///< the same for beats that look alike
    float ventricular_logit = 0;     ///< against its likeliest other class
    std::optional<double> rr_s;      ///< since the beat before; absent at the start, and after a gap or noise
    std::optional<double> period_s;  ///< from the autocorrelation; absent where the rhythm has none
    float confidence = 1;            ///< the probability that this is a beat
    double decided_s = 0;            ///< how much signal had arrived when it was announced
    std::vector<Waves> waves;        ///< the clearest lead first
    std::array<std::optional<Mark>, 2> sounds;  ///< S1 and S2, where the signal is heart sound; there are no waves then
    float af_logit = 0;                         ///< that the atria fibrillate
    bool is_paced = false;                      ///< in the atria or the ventricles, by its spike or by its shape

    bool operator==(const Beat&) const = default;
};

}  // namespace tactus
