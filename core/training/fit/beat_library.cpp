#include "core/training/fit/beat_library.h"

#include "core/base/statistics.h"

namespace tactus::fit {
namespace {

constexpr size_t most_pieces = 40;
constexpr size_t fewest_conducted = 4;

/// At a faster rate P lies on T, and neither can be cut out whole.
constexpr double shortest_interval_s = 0.62;

/// A ventricular beat is clear of the T wave before it and of the next beat with this much room.
constexpr double room_before_s = 0.42;
constexpr double room_after_s = 0.66;
constexpr TimeSpan wide_beat{-0.12, 0.48};

/// QRS begins where the leads' slope has stayed under this share of its highest for 16 ms.
constexpr double onset_slope_share = 0.1;

std::optional<Piece> cut_piece(const Strip& strip, double beat_s, TimeSpan span) {
    const int64_t first = std::llround((beat_s + span.start_s) * strip.rate_hz);
    const int64_t last = std::llround((beat_s + span.end_s) * strip.rate_hz);
    if (first < 1 || last + 1 >= std::ssize(strip.leads[0]) || last < first + 2) return std::nullopt;
    Piece piece{strip.rate_hz, static_cast<double>(first) / strip.rate_hz - beat_s};
    for (const std::vector<double>& lead : strip.leads) {
        const auto level = [&](int64_t at) { return (lead[at - 1] + lead[at] + lead[at + 1]) / 3; };
        std::vector<float>& values = piece.leads.emplace_back();
        for (int64_t i = first; i <= last; ++i) {
            const double along = static_cast<double>(i - first) / static_cast<double>(last - first);
            values.push_back(static_cast<float>(lead[i] - std::lerp(level(first), level(last), along)));
            if (std::isnan(values.back())) return std::nullopt;
        }
    }
    return piece;
}

double qrs_onset_s(const std::vector<Piece>& whole_beats) {
    constexpr double step_s = 0.008;
    std::vector<double> slopes;
    for (int step = 0; step < 16; ++step) {
        double& slope = slopes.emplace_back();
        for (size_t lead = 0; lead < whole_beats[0].leads.size(); ++lead) {
            double sum = 0;
            for (const Piece& beat : whole_beats)
                sum += beat.at(lead, -step * step_s) - beat.at(lead, -(step + 1) * step_s);
            slope += std::abs(sum);
        }
    }
    const double low = onset_slope_share * std::ranges::max(slopes);
    size_t step = 3;
    while (step + 2 < slopes.size() && std::max(slopes[step], slopes[step + 1]) > low) ++step;
    return -static_cast<double>(step + 1) * step_s;
}

}  // namespace

double Piece::at(size_t lead, double time_s) const {
    const double place = (time_s - start_s) * rate_hz;
    const std::vector<float>& values = leads[lead];
    if (place < 0 || place >= static_cast<double>(values.size() - 1)) return 0;

    // A cubic, since a straight line would put corners into a slow record's QRS complex.
    const auto i = static_cast<size_t>(place);
    const double x = place - static_cast<double>(i);
    const double before = i > 0 ? values[i - 1] : 0;
    const double after = i + 2 < values.size() ? values[i + 2] : 0;
    const double a = values[i];
    const double b = values[i + 1];
    return a + 0.5 * x * (b - before + x * (2 * before - 5 * a + 4 * b - after + x * (3 * (a - b) + after - before)));
}

BeatLibrary::BeatLibrary(const Corpus& corpus) {
    for (const std::string_view folder : {"mitdb", "svdb", "qtdb", "nsrdb"}) {
        for (const auto& header : corpus.records(folder, "atr")) add(load_strip(header, "atr"));
    }
}

BeatLibrary::BeatLibrary(const Corpus& corpus, const Models& models) : BeatLibrary(corpus) {
    for (const LabelledStrip& strip : corpus.short_strips()) {
        if (strip.only_class && strip.is_af == false) add(strip.load(models));
    }
}

void BeatLibrary::add(const Strip& strip) {
    const std::vector<double>& times_s = strip.reference.beat_times_s;
    const std::string& labels = strip.reference.beat_labels;
    Donor donor;
    std::vector<Piece> whole_beats;
    std::vector<double> conducted_s;
    std::vector<double> intervals_s;
    const auto keep = [&](std::vector<Piece>& pieces, double time_s, TimeSpan span) {
        std::optional<Piece> piece = pieces.size() < most_pieces ? cut_piece(strip, time_s, span) : std::nullopt;
        if (piece) pieces.push_back(std::move(*piece));
        return piece.has_value();
    };
    for (size_t i = 1; i + 1 < times_s.size(); ++i) {
        const double before_s = times_s[i] - times_s[i - 1];
        const double after_s = times_s[i + 1] - times_s[i];
        const bool has_room = before_s > room_before_s && after_s > room_after_s;
        if (labels[i] == 'V' && has_room) keep(donor.ventricular, times_s[i], wide_beat);
        if (labels.compare(i - 1, 3, "QQQ") == 0 && has_room) keep(donor.paced, times_s[i], wide_beat);
        const bool is_sinus = labels.compare(i - 1, 3, "NNN") == 0 &&
                              std::min(before_s, after_s) > shortest_interval_s &&
                              !any_contains(strip.reference.atrial_fibrillation, times_s[i]) &&
                              !any_contains(strip.reference.atrial_flutter, times_s[i]);
        if (!is_sinus || !keep(whole_beats, times_s[i], {-0.3, 0.56})) continue;
        conducted_s.push_back(times_s[i]);
        intervals_s.push_back(before_s);
    }
    if (conducted_s.size() >= fewest_conducted) {
        donor.interval_s = median(intervals_s);
        const double onset_s = qrs_onset_s(whole_beats);
        const double t_end_s = std::min(0.45 * std::sqrt(donor.interval_s), 0.55);
        for (const double time_s : conducted_s) {
            keep(donor.p_waves, time_s, {-std::min(0.29, donor.interval_s - t_end_s), onset_s});
            keep(donor.conducted, time_s, {onset_s, t_end_s});
        }
    }
    for (size_t lead = 0; lead < strip.leads.size(); ++lead) donor.qrs_sizes.push_back(strip.qrs_size(lead));
    donors_.push_back(std::move(donor));
}

const Donor& BeatLibrary::pick(std::vector<Piece> Donor::*kind, Random& random) const {
    std::vector<const Donor*> able;
    for (const Donor& donor : donors_) {
        if (!(donor.*kind).empty()) able.push_back(&donor);
    }
    // A small corpus may lack a kind, and the caller then finds no such pieces.
    return able.empty() ? donors_.at(0) : *able[random.below(able.size())];
}

}  // namespace tactus::fit
