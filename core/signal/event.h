// A rhythm episode or a fault of the signal, with its start and end.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>

namespace tactus {

/// The gravest rhythm first, and then what is wrong with the signal.
enum class EventKind : uint8_t {
    vf,
    vt,
    asystole,
    block3,
    block2,
    flutter,
    af,
    block1,
    extreme_brady,
    extreme_tachy,
    brady,
    tachy,
    pause,
    no_capture,
    v_run,
    svt,
    r_on_t,
    couplet,
    bigeminy,
    trigeminy,
    s_run,
    paced,
    noise,
    lead_off,
    gap,
    wrong_scale
};

inline constexpr std::array<std::string_view, 26> event_names{
    "vf",       "vt",         "asystole",      "block3",        "block2", "flutter",
    "af",       "block1",     "extreme-brady", "extreme-tachy", "brady",  "tachy",
    "pause",    "no-capture", "v-run",         "svt",           "r-on-t", "couplet",
    "bigeminy", "trigeminy",  "s-run",         "paced",         "noise",  "lead-off",
    "gap",      "wrong-scale"};

/// Whether it follows from the beats' labels alone.
constexpr bool is_beat_pattern(EventKind kind) {
    return kind >= EventKind::v_run && kind <= EventKind::paced;
}

constexpr std::string_view event_name(EventKind kind) {
    return event_names.at(static_cast<size_t>(kind));
}

constexpr std::optional<EventKind> event_named(std::string_view name) {
    const auto* found = std::ranges::find(event_names, name);
    return found == event_names.end() ? std::nullopt
                                      : std::optional(static_cast<EventKind>(found - event_names.begin()));
}

/// Nothing can be said of the heart during it.
constexpr bool hides_the_heart(EventKind kind) {
    return kind == EventKind::noise || kind == EventKind::lead_off || kind == EventKind::gap;
}

constexpr bool is_stillness(EventKind kind) {
    return kind == EventKind::pause || kind == EventKind::asystole;
}

/// For an adult: the limits that Holter systems and bedside monitors start with.
inline constexpr double usual_shortest_pause_s = 2;
inline constexpr double shortest_asystole_s = 4;

/// An event is announced twice: when it is recognized, and again with its end.
struct Event {
    EventKind kind = EventKind::gap;
    double start_s = 0;
    std::optional<double> end_s;
    double decided_s = 0;  ///< how much signal had arrived when it was recognized

    bool operator==(const Event&) const = default;
};

class EventKinds {
public:
    bool has(EventKind kind) const { return bits_[static_cast<size_t>(kind)]; }
    void set(EventKind kind, bool present = true) { bits_[static_cast<size_t>(kind)] = present; }

private:
    std::bitset<event_names.size()> bits_;
};

}  // namespace tactus
