#include "core/ppd/classes/like_beats.h"

#include <algorithm>
#include <cmath>

#include "core/kernels/kernels.h"
#include "core/model/features.h"

namespace tactus::ppd {
namespace {

constexpr float most_interval_ratio = 1.28F;

}  // namespace

LikeBeats::LikeBeats(std::span<const Beat> beats, std::span<const BeatSketch> sketches)
    : beats_(beats),
      shapes_and_labels_(beats.size() + window),
      rr_s_(beats.size() + window),
      fibrillates_(beats.size() + window) {
    for (size_t i = 0; i < beats.size(); ++i) {
        const Beat& beat = beats[i];
        shapes_and_labels_[i] = beat.shape << 8 | static_cast<uint8_t>(beat.label);
        rr_s_[i] = static_cast<float>(beat.rr_s.value_or(NAN));
        fibrillates_[i] = beat.af_logit > 0 ? 1 : 0;
        for (const LeadSketch& sketch : sketches[i].leads) {
            OnLead& lead = on(sketch.lead);
            lead.votes_on_p[i] = 1;
            lead.p_logit[i] = bounded(sketch.p_logit, most_p_logit);
        }
        for (const Waves& waves : beat.waves) {
            OnLead& lead = on(waves.lead);
            lead.is_marked[i] = 1;
            lead.has_u[i] = waves[Point::u] ? 1 : 0;
            if (waves[Point::t]) lead.t_after_s[i] = static_cast<float>(waves[Point::t]->time_s - beat.time_s);
        }
    }
}

LikeBeats::OnLead& LikeBeats::on(size_t lead) {
    if (lead >= leads_.size()) {
        const Column zeros(rr_s_.size());
        leads_.resize(lead + 1, {zeros, zeros, zeros, zeros, Column(zeros.size(), NAN)});
    }
    return leads_[lead];
}

void LikeBeats::centre_on(size_t beat) {
    first_ = beat - std::min(beat, reach);
    const auto count = static_cast<int>(std::min(2 * reach + 1, beats_.size() - first_));
    const uint32_t kind = shapes_and_labels_[beat];
    const float rr_s = rr_s_[beat];
    const uint32_t* kinds = &shapes_and_labels_[first_];
    const float* others_s = &rr_s_[first_];
    std::array<float, window> is_like{};
    for (int i = 0; i < static_cast<int>(window); ++i) {
        // Without a branch, so that it becomes vector code.
        is_like[i] = static_cast<float>((i < count) & (kinds[i] == kind) & !(rr_s > most_interval_ratio * others_s[i]) &
                                        !(others_s[i] > most_interval_ratio * rr_s));
    }
    is_like_ = is_like;
}

float LikeBeats::sum(const Column& column) const {
    return kernels::short_dot<window>(is_like_.data(), &column[first_]);
}

float LikeBeats::count() const {
    return kernels::short_dot<window>(is_like_.data(), is_like_.data());
}

bool LikeBeats::has_middle_t_near(size_t lead, double after_s, double tolerance_s) const {
    const auto earliest_s = static_cast<float>(after_s - tolerance_s);
    const auto latest_s = static_cast<float>(after_s + tolerance_s);
    FourFloats earlier{};
    FourFloats not_later{};
    FourFloats later{};
    for (size_t i = 0; i < window; i += 4) {
        const FourFloats t_s = load_four(&leads_[lead].t_after_s[first_ + i]);
        const FourFloats is_like = load_four(&is_like_[i]);
        earlier += t_s < earliest_s ? is_like : FourFloats{};
        not_later += t_s <= latest_s ? is_like : FourFloats{};
        later += t_s > latest_s ? is_like : FourFloats{};
    }
    const auto total = [](FourFloats counts) { return static_cast<int>(sum_of_four(counts)); };
    const int middle = total(not_later + later) / 2;
    return total(earlier) <= middle && middle < total(not_later);
}

std::vector<Witness>& LikeBeats::witnesses(size_t lead) {
    witnesses_.clear();
    for (size_t i = 0; i < window; ++i) {
        if (is_like_[i] == 0 || leads_[lead].is_marked[first_ + i] == 0) continue;
        const Beat& beat = beats_[first_ + i];
        witnesses_.push_back({beat.time_s, &*std::ranges::find(beat.waves, lead, &Waves::lead)});
    }
    return witnesses_;
}

}  // namespace tactus::ppd
