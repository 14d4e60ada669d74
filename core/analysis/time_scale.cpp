#include "core/analysis/time_scale.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tactus {
namespace {

void retime(Findings& findings, double factor, double delay_s) {
    const auto move = [&](double& time_s) { time_s = time_s * factor + delay_s; };
    const auto move_all = [&](auto& marks) {
        for (std::optional<Mark>& mark : marks) {
            if (mark) move(mark->time_s);
        }
    };
    for (std::vector<Beat>* beats : {&findings.announced, &findings.beats}) {
        for (Beat& beat : *beats) {
            move(beat.time_s);
            move(beat.decided_s);
            if (beat.rr_s) *beat.rr_s *= factor;
            if (beat.period_s) *beat.period_s *= factor;
            move_all(beat.sounds);
            for (Waves& waves : beat.waves) move_all(waves.marks);
        }
    }
    for (LoneMark& mark : findings.lone_marks) move(mark.time_s);
    for (Event& event : findings.events) {
        move(event.start_s);
        move(event.decided_s);
        if (event.end_s) move(*event.end_s);
    }
}

}  // namespace

void delay(Findings& findings, double by_s) {
    retime(findings, 1, by_s);
    for (QualitySecond& judged : findings.quality) judged.second += std::llround(by_s);
}

void TimeScale::restore(Findings& findings, bool is_last) {
    if (speed_ == 1) return;
    retime(findings, 1 / speed_, 0);
    for (QualitySecond& part : std::exchange(findings.quality, {})) {
        part.second = static_cast<int64_t>(static_cast<double>(part.second) / speed_);
        if (!parts_.empty() && parts_[0].second != part.second) finish_second(findings.quality);
        parts_.push_back(std::move(part));
    }
    if (is_last && !parts_.empty()) finish_second(findings.quality);
}

/// Each lead gets the quality of most of its parts.
void TimeScale::finish_second(std::vector<QualitySecond>& out) {
    QualitySecond& whole = out.emplace_back(parts_[0]);
    for (size_t lead = 0; lead < whole.leads.size(); ++lead) {
        std::array<int, quality_names.size()> counts{};
        for (const QualitySecond& part : parts_) ++counts.at(static_cast<size_t>(part.leads[lead]));
        whole.leads[lead] = static_cast<Quality>(std::ranges::max_element(counts) - counts.begin());
    }
    parts_.clear();
}

}  // namespace tactus
