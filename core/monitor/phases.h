// A study's protocol: named phases of set lengths, one after another.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tactus {

struct Phase {
    std::string name;
    double length_s = 0;

    bool operator==(const Phase&) const = default;
};

/// From "rest 5 min, stand 3 min": a name and a length for each, in h, min or s, or as in 2:30. Commas, semicolons or
/// lines part them. Throws InputError, which names the phase.
std::vector<Phase> parse_phases(std::string_view text);

struct PhaseProgress {
    std::vector<Phase> phases;
    std::optional<size_t> current;  ///< empty before the start and after the end
    bool is_over = false;
    double left_s = 0;  ///< of the current one
};

class PhaseTimer {
public:
    explicit PhaseTimer(std::vector<Phase> phases = {}) : progress_{std::move(phases)} {}

    /// Starts the first phase, or ends the current one early. False if there is nothing to do.
    bool advance(double now_s);

    /// Goes on by one phase if the current one's time is up, and says whether it did. Being late to call it does not
    /// lengthen the protocol.
    bool update(double now_s);

    const PhaseProgress& progress() const { return progress_; }

private:
    PhaseProgress progress_;
    double end_s_ = 0;
};

}  // namespace tactus
