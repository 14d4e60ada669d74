#include "core/review/templates.h"

#include <unordered_map>

#include "core/base/statistics.h"

namespace tactus::review {
namespace {

using corrections::Edit;
using corrections::Step;

/// Holter systems call a beat premature at 80 to 90% of the usual interval.
constexpr double premature_share = 0.85;
constexpr size_t usual_intervals = 8;
constexpr size_t beats_searched = 32;

/// From about here on, one such beat in three is wrong.
constexpr uint8_t least_doubt_percent = 20;

/// The reader's templates are numbered from here, clear of any that an analysis makes.
constexpr uint32_t first_own_shape = 1U << 24;

/// Likeness is judged on the QRS complex, of an adult, and on the first leads.
constexpr double compared_reach_s = 0.12;
constexpr size_t leads_compared = 2;
constexpr size_t beats_averaged = 64;

template <typename Key>
BeatList ordered_by(BeatList beats, const Key& key_of) {
    std::vector<std::pair<double, uint32_t>> keyed;
    keyed.reserve(beats.size());
    for (const uint32_t beat : beats) keyed.emplace_back(key_of(beat), beat);
    std::ranges::sort(keyed);
    std::ranges::transform(keyed, beats.begin(), &std::pair<double, uint32_t>::second);
    return beats;
}

/// Each lead's part has a mean of zero.
std::vector<double> complex_at(Record& record, const Interpretation& interpretation, double time_s) {
    std::vector<double> values;
    for (const size_t lead :
         std::span(interpretation.leads).first(std::min(interpretation.leads.size(), leads_compared))) {
        const double rate_hz = record.info().channels[lead].rate_hz;
        const int64_t reach = std::llround(compared_reach_s / interpretation.speed() * rate_hz);
        values.resize(values.size() + 2 * reach + 1);
        const std::span<double> part = std::span(values).last(2 * reach + 1);
        record.read_aligned(lead, rate_hz, std::max<int64_t>(std::llround(time_s * rate_hz) - reach, 0), part);
        const double centre = mean(part);
        for (double& value : part) value = std::isnan(centre) ? 0 : value - centre;
    }
    return values;
}

uint32_t new_shape(const Interpretation& interpretation) {
    uint32_t last = first_own_shape;
    for (const CompactBeat& beat : interpretation.beats) last = std::max(last, beat.shape);
    return last + 1;
}

void add_shape(const Interpretation& interpretation, std::span<const uint32_t> beats, uint32_t shape, Step& step) {
    for (const uint32_t beat : beats)
        step.push_back({Edit::Kind::shape, interpretation.beats[beat].time_s, static_cast<double>(shape)});
}

}  // namespace

std::vector<Template> templates_of(const Interpretation& interpretation) {
    std::vector<Template> templates;
    std::unordered_map<uint64_t, size_t> places;
    for (uint32_t i = 0; i < interpretation.beats.size(); ++i) {
        const CompactBeat& beat = interpretation.beats[i];
        const auto [place, is_new] =
            places.try_emplace(uint64_t{beat.shape} << 8U | static_cast<uint8_t>(beat.label), templates.size());
        if (is_new) templates.push_back({beat.shape, beat.label});
        templates[place->second].beats.push_back(i);
    }
    std::ranges::stable_sort(templates, std::greater(), [](const Template& one) { return one.beats.size(); });
    return templates;
}

BeatList some_of(std::span<const uint32_t> beats, size_t most) {
    BeatList some(std::min(beats.size(), most));
    for (size_t i = 0; i < some.size(); ++i) some[i] = beats[(2 * i + 1) * beats.size() / (2 * some.size())];
    return some;
}

/// In a bigeminy no two normal beats are neighbours, and there the mean interval is the usual one.
std::optional<double> share_of_usual_interval(const Interpretation& interpretation, size_t beat) {
    const std::optional<double> own_s = interpretation.interval_s(beat);
    if (!own_s) return std::nullopt;
    Recent<usual_intervals> normal_s;
    Recent<usual_intervals> any_s;
    for (size_t i = beat - 1;
         beat - i <= beats_searched && normal_s.size() < usual_intervals && interpretation.goes_on(i); --i) {
        const auto interval_s = static_cast<float>(*interpretation.interval_s(i));
        if (any_s.size() < usual_intervals) any_s.add(interval_s);
        if (interpretation.beats[i].label == 'N' && interpretation.beats[i - 1].label == 'N') normal_s.add(interval_s);
    }
    if (any_s.empty()) return std::nullopt;
    return *own_s / (normal_s.size() > 2 ? normal_s.median() : mean(any_s.values()));
}

BeatList by_prematurity(const Interpretation& interpretation, BeatList beats) {
    return ordered_by(std::move(beats),
                      [&](uint32_t beat) { return share_of_usual_interval(interpretation, beat).value_or(INFINITY); });
}

BeatList by_likeness(Record& record, const Interpretation& interpretation, BeatList beats, const Progress& progress) {
    const auto complex_of = [&](uint32_t beat) {
        return complex_at(record, interpretation, interpretation.beats[beat].time_s);
    };
    std::vector<double> sum;
    for (const uint32_t beat : some_of(beats, beats_averaged)) {
        const std::vector<double> values = complex_of(beat);
        sum.resize(values.size());
        std::ranges::transform(sum, values, sum.begin(), std::plus());
    }
    const auto count = static_cast<double>(beats.size());
    double done = 0;
    return ordered_by(std::move(beats), [&](uint32_t beat) {
        if (progress && !progress(++done / count)) throw Cancelled();
        const std::vector<double> values = complex_of(beat);
        const double size = std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
        return size > 0 ? std::inner_product(values.begin(), values.end(), sum.begin(), 0.0) / size : 0;
    });
}

BeatList doubtful_beats(const Interpretation& interpretation) {
    BeatList beats;
    for (uint32_t i = 0; i < interpretation.beats.size(); ++i) {
        const CompactBeat& beat = interpretation.beats[i];
        if (!beat.is_reviewed && beat.doubt_percent >= least_doubt_percent) beats.push_back(i);
    }
    return ordered_by(std::move(beats), [&](uint32_t beat) { return -interpretation.beats[beat].doubt_percent; });
}

Step labelling(const Interpretation& interpretation, std::span<const uint32_t> beats, char label) {
    Step step;
    for (const uint32_t index : beats) {
        const CompactBeat& beat = interpretation.beats[index];
        const bool is_doubtful = !beat.is_reviewed && beat.doubt_percent >= least_doubt_percent;
        if (beat.label != label || is_doubtful) step.push_back({Edit::Kind::label, beat.time_s, 0, {label}});
    }
    return step;
}

Step labelling_conducted(const Interpretation& interpretation, std::span<const uint32_t> beats) {
    std::vector<Event> fibrillation;
    std::ranges::copy_if(interpretation.events, std::back_inserter(fibrillation),
                         [](const Event& event) { return event.kind == EventKind::af; });
    Step step;
    for (const uint32_t index : beats) {
        const CompactBeat& beat = interpretation.beats[index];
        const auto episode = std::ranges::upper_bound(fibrillation, beat.time_s, {}, &Event::start_s);
        const bool is_in_af = episode != fibrillation.begin() && episode[-1].end_s >= beat.time_s;
        const bool is_early =
            beat.label == 'S' || (beat.label != 'N' && !is_in_af &&
                                  share_of_usual_interval(interpretation, index).value_or(1) < premature_share);
        std::ranges::move(labelling(interpretation, {&index, 1}, is_early ? 'S' : 'N'), std::back_inserter(step));
    }
    return step;
}

Step labelling(const Interpretation& interpretation, const Template& whole, char label) {
    return label == 'N' && whole.label != 'S' ? labelling_conducted(interpretation, whole.beats)
                                              : labelling(interpretation, whole.beats, label);
}

Step removing(const Interpretation& interpretation, std::span<const uint32_t> beats) {
    Step step;
    for (const uint32_t beat : beats) step.push_back({Edit::Kind::remove_beat, interpretation.beats[beat].time_s});
    return step;
}

Step splitting_off(const Interpretation& interpretation, std::span<const uint32_t> beats) {
    Step step;
    add_shape(interpretation, beats, new_shape(interpretation), step);
    return step;
}

Step merging(const Interpretation& interpretation, std::span<const Template> templates) {
    Step step;
    if (templates.size() < 2) return step;
    const Template& largest =
        *std::ranges::max_element(templates, {}, [](const Template& one) { return one.beats.size(); });
    const uint32_t shape = new_shape(interpretation);
    for (const Template& one : templates) {
        add_shape(interpretation, one.beats, shape, step);
        const bool keeps_early_beats = one.label == 'S' && largest.label == 'N';
        if (one.label != largest.label && !keeps_early_beats)
            std::ranges::move(labelling(interpretation, one, largest.label), std::back_inserter(step));
    }
    return step;
}

}  // namespace tactus::review
