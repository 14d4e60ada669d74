#include "core/training/fit/wave_examples.h"

#include "core/base/text.h"
#include "core/training/fit/augmenter.h"
#include "core/training/fit/wave_augmentation.h"
#include "core/training/score/score.h"

namespace tactus::fit {
namespace {

using Kind = PointLabel::Kind;

/// What the lack of a label means in a database.
enum class Coverage {
    segment_without_u,  ///< every P, QRS and T between the first label and the last
    chosen_beats,       ///< every P and U of the labelled beats; T may be left out
    everything,
    fibrillation,  ///< only that there is no P wave in atrial fibrillation
};

class Collector : public ppd::Probe {
public:
    Collector(const Strip& strip, Coverage coverage, std::vector<WaveExample>& out)
        : strip_(strip), reference_(strip.reference), coverage_(coverage), out_(out) {}

    void waves(const ppd::WaveWindow& window) override {
        const double anchor_s = ppd::seconds_at(window.anchor);
        const std::vector<double>& beats_s = reference_.beat_times_s;
        const auto beat = std::ranges::lower_bound(beats_s, anchor_s - 0.13);
        if (beat == beats_s.end() || *beat > anchor_s + 0.13) return;
        if (coverage_ == Coverage::fibrillation && !any_contains(reference_.atrial_fibrillation, anchor_s)) return;
        const double before_s = std::max(*beat - 0.5, beat == beats_s.begin() ? 0 : *(beat - 1));
        const double after_s = std::min(*beat + 0.88, beat + 1 == beats_s.end() ? strip_.duration_s() : *(beat + 1));

        WaveExample example{window.rows};
        for (size_t output = 0; output < example.labels.size(); ++output) {
            const Point point = ppd::network_points[output];
            TimeSpan range{*beat, after_s};
            if (point <= Point::p_off) range = {before_s, *beat};
            if (point == Point::qrs_on) range = {*beat - 0.2, *beat};
            if (point == Point::qrs_off) range = {*beat, *beat + 0.22};
            example.labels[output] = label(point, range, window);
        }
        // A border that was left out of a labelled wave is not an absent one.
        for (const auto& [border, peak] : {std::pair(0, 1), std::pair(2, 1), std::pair(6, 5)}) {
            if (example.labels[peak].kind != example.labels[border].kind) example.labels[border] = {};
        }
        out_.push_back(std::move(example));
    }

private:
    PointLabel label(Point point, TimeSpan range, const ppd::WaveWindow& window) const {
        const bool is_p = point <= Point::p_off;
        if (coverage_ == Coverage::fibrillation) return {is_p ? Kind::absent : Kind::unknown};

        // Of several, the P wave nearest the complex and the first of any other.
        const std::vector<double>& times_s = reference_.times_of(point);
        const auto first = std::ranges::lower_bound(times_s, range.start_s);
        const auto end = std::ranges::upper_bound(times_s, range.end_s);
        if (first < end) {
            const double row = window.row_at(is_p ? *(end - 1) : *first);
            const bool inside = row >= 0 && row <= static_cast<double>(window.row_count() - 1);
            return {inside ? Kind::present : Kind::unknown, static_cast<float>(row)};
        }
        const bool covered = is_p ? reference_.annotated.contains(range.end_s - 0.3)
                                  : reference_.annotated.contains(range.start_s + 0.6);
        bool absent = covered && point != Point::qrs_on && point != Point::qrs_off;
        if (coverage_ == Coverage::segment_without_u) absent = absent && (point != Point::u || !times_s.empty());
        if (coverage_ == Coverage::chosen_beats) absent = is_p || point == Point::u;
        return {absent ? Kind::absent : Kind::unknown};
    }

    const Strip& strip_;
    const Reference& reference_;
    Coverage coverage_;
    std::vector<WaveExample>& out_;
};

class Gatherer {
public:
    Gatherer(const Corpus& corpus, const Models& models, Random& random)
        : models_(models), random_(random), augmenter_(corpus, random) {}

    /// The strip as it is, and then augmented.
    void add(const Strip& original, Coverage coverage, int versions) {
        std::vector<double> beats_s;
        for (const Beat& beat : original.analyze({.leads_marked = 0, .models = &models_}))
            beats_s.push_back(beat.time_s);
        for (int version = 0; version < versions; ++version) {
            Strip strip = original;
            if (version > 0) augment(strip, coverage, beats_s);
            Collector collector(strip, coverage, examples);
            const Lookahead lookahead = version > 0 && random_.chance(0.3) ? Lookahead::live : Lookahead::offline;
            strip.analyze({.lookahead = lookahead, .models = &models_, .probe = &collector});
        }
    }

    std::vector<WaveExample> examples;

private:
    void augment(Strip& strip, Coverage coverage, std::span<const double> beats_s) {
        if (random_.chance(0.2)) shift_st(strip, beats_s, random_);
        if (random_.chance(0.45)) change_intervals(strip, beats_s, random_);
        if (random_.chance(0.3)) augmenter_.add_sway(strip);
        if (coverage != Coverage::everything && random_.chance(0.15)) augmenter_.add_u_waves(strip);
        strip.time_scale(std::exp(random_.uniform(-0.2, 0.18)));
        if (random_.chance(0.55)) augmenter_.add_noise(strip, 0.045);
        augmenter_.change_device(strip);
    }

    Models models_;
    Random& random_;
    Augmenter augmenter_;
};

}  // namespace

std::vector<WaveExample> collect_wave_examples(const Corpus& corpus, const Models& models, Random& random) {
    Gatherer gatherer(corpus, Models{{.shape = models.shape, .context = models.context}}, random);
    for (const auto& header : corpus.records("ludb", "ii")) {
        Strip whole = load_strip(header, "");
        for (size_t lead = 0; lead < standard_leads.size(); ++lead) {
            whole.reference = read_reference(header, lowercase(standard_leads[lead].name));
            // Monitors mostly show lead II.
            gatherer.add(whole.cut(std::array{lead}, 0, whole.duration_s()), Coverage::segment_without_u,
                         lead == 1 ? 24 : 9);
        }
    }
    for (const auto& header : corpus.records("qtdb", "q1c")) {
        const Strip whole = load_strip(header, "q1c");
        const TimeSpan labelled = whole.reference.annotated;
        for (size_t lead = 0; lead < whole.leads.size(); ++lead) {
            const Strip strip = whole.cut(std::array{lead}, labelled.start_s - 20, labelled.end_s + 12);
            gatherer.add(strip, Coverage::chosen_beats, lead == 0 ? 30 : 16);
        }
    }
    for (const auto& header : corpus.records("mitdb", "atr")) {
        const Strip whole = load_strip(header, "atr");
        for (int i = 0; i < 40 && !whole.reference.atrial_fibrillation.empty(); ++i) {
            const double from_s = random.uniform(0, whole.duration_s() - 10);
            gatherer.add(whole.cut(std::array{random.below(2)}, from_s, from_s + 10), Coverage::fibrillation, 2);
        }
    }
    for (size_t i = 0; i < corpus.scaled(450); ++i) {
        // The simulator's labels are those of lead II, which these leads are much like.
        constexpr std::array<size_t, 6> leads{0, 1, 1, 5, 9, 10};
        const Strip whole = simulate_strip(random_patient(random), 9);
        gatherer.add(whole.cut(std::array{leads[random.below(leads.size())]}, 0, 9), Coverage::everything, 2);
    }
    return std::move(gatherer.examples);
}

}  // namespace tactus::fit
