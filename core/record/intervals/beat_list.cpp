#include "core/record/intervals/beat_list.h"

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus {
namespace {

/// As for a strap.
constexpr double grid_hz = 20;

constexpr double longest_list_s = 100 * 86400.0;

class BeatList : public Record {
public:
    explicit BeatList(RecordInfo info) {
        info_ = std::move(info);
        bool follows = false;
        for (const Annotation& annotation : info_.annotations) {
            follows &= annotation.symbol != lost_beats_symbol;
            if (!annotation.beat_class()) continue;
            if (!(annotation.time_s >= 0 && annotation.time_s <= longest_list_s))
                throw InputError("{}: a beat at {:g} s is past the limit of 100 days", info_.origin, annotation.time_s);
            beats_.push_back({annotation.time_s, follows ? annotation.time_s - beats_.back().time_s : missing_sample});
            follows = true;
        }
        if (beats_.size() < 2) throw InputError("{}: it has no signal, and fewer than two beats", info_.origin);
        info_.channels = {{"HR", "bpm", grid_hz, 1, 0, ChannelKind::intervals},
                          {"RR", "ms", grid_hz, 1, 0, ChannelKind::intervals}};
        info_.samples.assign(2, sample_of(beats_.back()) + 1);
    }

private:
    struct Listed {
        double time_s;
        double interval_s;  ///< missing for the first, and after lost ones
    };

    static int64_t sample_of(const Listed& beat) { return static_cast<int64_t>(std::ceil(beat.time_s * grid_hz)); }

    /// The rate of an interval is held through it, and the interval itself stands at its end.
    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        auto next = std::ranges::lower_bound(beats_, first, {}, sample_of);
        for (int64_t sample = first; double& value : out) {
            while (sample_of(*next) < sample) ++next;
            const double interval_s =
                next == beats_.begin() && sample == sample_of(*next) ? next[1].interval_s : next->interval_s;
            const bool ends_here = sample++ == sample_of(*next) && next != beats_.begin();
            if (interval_s > 0) value = channel == 0 ? 60 / interval_s : ends_here ? 1000 * interval_s : 0;
        }
    }

    std::vector<Listed> beats_;
};

}  // namespace

std::unique_ptr<Record> make_beat_list(RecordInfo info) {
    return std::make_unique<BeatList>(std::move(info));
}

std::vector<Annotation> beats_after(std::span<const double> intervals_s) {
    std::vector<Annotation> beats{{0, 'Q'}};
    for (const double interval_s : intervals_s) beats.push_back({beats.back().time_s + interval_s, 'Q'});
    return beats;
}

bool is_beat_list(const RecordInfo& info) {
    return std::ranges::none_of(info.channels, shows_the_heart) && std::ranges::any_of(info.channels, is_reported_rr) &&
           std::ranges::any_of(info.annotations,
                               [](const Annotation& annotation) { return annotation.beat_class().has_value(); });
}

}  // namespace tactus
