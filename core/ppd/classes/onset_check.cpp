#include "core/ppd/classes/onset_check.h"

#include <algorithm>
#include <utility>

#include "core/ppd/classes/interval_memory.h"

namespace tactus::ppd {
namespace {

/// An early beat is followed by an interval at least this much longer, and a run by the second.
constexpr double least_pause = 1.06;
constexpr double least_pause_after_run = 1.2;

/// A run goes on through this many beats that are taken for something else, while it keeps within this of its rate.
constexpr int longest_doubt = 60;
constexpr double most_slowing = 1.2;

/// Breathing makes abrupt steps too, so one starts a run only if an ectopic beat comes within this many.
constexpr int beats_to_confirm = 4;

/// After so many slow ventricular beats, a quicker rhythm is the sinus node's return.
constexpr int fewest_escape_beats = 4;
constexpr double shortest_escape_s = 1;

/// A ventricular tachycardia is 120 ms wide or more, and the marks are good to about 5 ms.
constexpr float widest_narrow_qrs_s = 0.115F;

/// A few narrow beats may still come from a bundle branch.
constexpr int longest_narrow_salvo = 5;

bool is_narrow(const BeatSketch& beat) {
    return std::ranges::all_of(beat.leads, [](const LeadSketch& lead) { return lead.qrs_s < widest_narrow_qrs_s; });
}

bool ends_in_pause(const BeatSketch& beat, double factor) {
    return beat.before_s && beat.after_s > factor * *beat.before_s;
}

}  // namespace

char OnsetCheck::check(const BeatSketch& beat, char label) {
    const std::optional<double> previous_s = std::exchange(previous_s_, beat.before_s);
    const bool follows_escape = escape_beats_ >= fewest_escape_beats;
    if (label == 'V' && beat.before_s > shortest_escape_s) {
        escape_beats_ = std::min(escape_beats_ + 1, 2 * fewest_escape_beats);
    } else if (escape_beats_ > 0) {
        --escape_beats_;
    }
    if (label == 'V' && ectopic_in_a_row_ >= longest_narrow_salvo && is_narrow(beat)) label = 'S';
    ectopic_in_a_row_ = label == 'S' || label == 'V' ? std::min(ectopic_in_a_row_ + 1, longest_narrow_salvo) : 0;
    if (!beat.before_s) return label == 'S' ? 'N' : label;

    const bool starts =
        previous_s && !follows_escape && is_abrupt(*previous_s, *beat.before_s, beat.after_s.value_or(*previous_s));
    since_run_ = std::min(since_run_ + 1, longest_doubt);
    const bool goes_on = since_run_ < longest_doubt && *beat.before_s < most_slowing * run_interval_s_;
    const bool pauses = ends_in_pause(beat, least_pause_after_run);
    if ((starts && !pauses) || (goes_on && label == 'S')) {
        run_interval_s_ = *beat.before_s;
        since_run_ = label == 'N' ? std::min(since_run_, longest_doubt - beats_to_confirm) : 0;
    }
    return label != 'S' || starts || goes_on || ends_in_pause(beat, least_pause) ? label : 'N';
}

void check_onsets(std::span<const BeatSketch> beats, std::span<char> labels) {
    std::vector<char> checked;
    OnsetCheck forwards;
    for (size_t i = 0; i < beats.size(); ++i) checked.push_back(forwards.check(beats[i], labels[i]));
    bool is_vouched_for = false;
    for (size_t i = beats.size(); i-- > 0;) {
        is_vouched_for = labels[i] == 'S' && (is_vouched_for || ends_in_pause(beats[i], least_pause_after_run));
        if (!is_vouched_for) labels[i] = checked[i];
    }
}

}  // namespace tactus::ppd
