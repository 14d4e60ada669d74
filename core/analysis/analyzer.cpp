#include "core/analysis/analyzer.h"

#include <fmt/core.h>

#include <stdexcept>

#include "core/analysis/scale_check.h"
#include "core/analysis/second_pass.h"
#include "core/base/text.h"
#include "core/ppd/classes/live_classifier.h"
#include "core/rhythm/rhythm_analyzer.h"
#include "core/sound/sound_analyzer.h"

namespace tactus {
namespace {

using namespace ppd;

constexpr double offline_lookahead_s = 10;
constexpr double history_s = offline_lookahead_s + 14;

/// A verdict may wait for the leads to settle and then for later peaks, and its features look back from there.
constexpr double finder_history_s = 8;
constexpr double closing_gap_s = 8;

/// How often waves, quality and rhythm catch up with the beats. In a record they do so once a block.
constexpr int64_t ticks_per_live_round = 4;

/// A second's quality is judged once the verdicts this far past its start are in.
constexpr double quality_lookahead_s = 1.5;

/// A verdict this sure does not wait for later signal: odds of 6 to 1 when live, and of 1000 to 1 otherwise.
constexpr float live_sure_logit = 1.8F;
constexpr float offline_sure_logit = 7;

/// The rhythm keeps this far from the end of the signal until finish().
constexpr double rhythm_end_margin_s = 0.1;

std::vector<Lead> make_leads(std::span<const Channel> channels) {
    if (channels.empty() || channels.size() > most_leads) throw std::invalid_argument("PPD takes 1 to 16 leads");
    std::vector<Lead> leads;
    for (const Channel& channel : channels) {
        if (!(channel.rate_hz >= lowest_ecg_rate_hz && channel.rate_hz <= highest_ecg_rate_hz)) {
            throw std::invalid_argument("an ECG must have 50 to 20000 samples a second");
        }
        leads.emplace_back(channel);
    }
    return leads;
}

/// A record's plain beats are settled without the networks. A bedside has time for each, and a fit needs each.
bool takes_shortcuts(const AnalyzerOptions& options) {
    return options.lookahead == Lookahead::offline && !options.probe;
}

BeatFinder::Settings finder_settings(std::span<const Channel> channels, const AnalyzerOptions& options) {
    const Lookahead lookahead = options.lookahead;
    const auto second = std::ranges::find_if(channels, [](const Channel& channel) {
        return lowercase(channel.name) == "ii" || lowercase(channel.name) == "mlii";
    });
    const float sure_logit = lookahead == Lookahead::live      ? live_sure_logit
                             : lookahead == Lookahead::offline ? offline_sure_logit
                                                               : INFINITY;
    return {sure_logit, second == channels.end() ? 0 : static_cast<size_t>(second - channels.begin()),
            takes_shortcuts(options)};
}

rhythm::RateDetector::Settings rate_settings(const AnalyzerOptions& options) {
    return rhythm::RateDetector::Settings::of(options.patient_type, options.shortest_pause_s);
}

}  // namespace

class Analyzer::Engine {
public:
    Engine(std::vector<Channel> channels, const AnalyzerOptions& options)
        : channels_(std::move(channels)),
          options_(options),
          leads_(make_leads(channels_)),
          finder_(leads_, *options.models, finder_settings(channels_, options), options.probe),
          describer_(leads_, channels_, *options.models,
                     {lookahead_s(), options.leads_marked, takes_shortcuts(options), sketch_memory()}, options.probe),
          scale_(leads_, channels_, options.has_wrong_scale) {
        if (options.names_rhythm)
            rhythm_.emplace(leads_, channels_, *options.models, rate_settings(options), options.probe);
        if (has_second_pass())
            second_pass_.emplace(options.models->record_classes, options.names_rhythm, options.agrees_on_waves);
        if (options.leads_marked > 0 && (rhythm_ || !second_pass_)) classifier_.emplace(options.models->live_classes);
    }

    std::vector<Shape> shapes;

    Findings push(std::span<const std::span<const double>> samples) {
        for (size_t i = 0; i < leads_.size(); ++i) {
            LeadSignal& signal = leads_[i].signal;
            signal.push(samples[i]);
            arrived_s_ = std::max(arrived_s_, static_cast<double>(signal.input().end()) / signal.input_rate_hz());
        }
        return run();
    }

    void add_cadence(Cadence cadence) {
        if (rhythm_) rhythm_->add_cadence(cadence);
    }

    Findings finish() {
        for (Lead& lead : leads_) lead.signal.finish(closing_gap_s);
        Findings findings = run();
        describer_.plan(std::numeric_limits<double>::infinity());
        describe(options_.threads, findings);
        if (rhythm_) rhythm_->finish(length_s(), findings);
        if (wrong_scale_) findings.events.emplace_back(*wrong_scale_).end_s = length_s();
        if (!second_pass_) return findings;
        second_pass_->take_events(findings.events);
        shapes = second_pass_->finish(findings);
        return findings;
    }

private:
    bool has_second_pass() const {
        return options_.has_second_pass && options_.leads_marked > 0 && !options_.models->record_classes.is_empty();
    }

    std::pmr::memory_resource* sketch_memory() {
        return has_second_pass() ? &kept_sketches_ : std::pmr::get_default_resource();
    }

    double lookahead_s() const { return options_.lookahead == Lookahead::live ? 0 : offline_lookahead_s; }
    double length_s() const { return std::min(leads_[0].signal.length_s(), arrived_s_); }

    /// Ticks at which only the finder has work are taken in one step.
    int64_t last_tick_of_step() const {
        const int64_t last_in_block = (tick_ + 1) / ticks_per_block * ticks_per_block + ticks_per_block - 2;
        if (options_.lookahead != Lookahead::live) return last_in_block;
        return std::min(last_in_block,
                        (tick_ + ticks_per_live_round - 1) / ticks_per_live_round * ticks_per_live_round);
    }

    bool ends_round() const {
        return options_.lookahead == Lookahead::live ? tick_ % ticks_per_live_round == 0
                                                     : (tick_ + 2) % ticks_per_block == 0;
    }

    /// Everything happens tick by tick, on signal up to that tick alone. That is why block sizes do not matter.
    Findings run() {
        int64_t end_tick = INT64_MAX;
        for (const Lead& lead : leads_) end_tick = std::min(end_tick, lead.signal.envelope().end());
        Findings findings;
        const auto usual_beats = static_cast<size_t>(std::max<int64_t>(0, end_tick - tick_) / ticks_per_block);
        if (options_.announces) findings.announced.reserve(usual_beats);
        if (!second_pass_) findings.beats.reserve(usual_beats);
        for (; tick_ < end_tick; ++tick_) {
            if ((tick_ + 1) % ticks_per_block == 0) {
                for (Lead& lead : leads_) lead.finish_block(tick_ + 1);
                finder_.finish_block();
            }
            tick_ = std::min(end_tick - 1, last_tick_of_step());
            finder_.advance(tick_, found_);
            for (FoundBeat& found : found_) announce(found, findings);
            found_.clear();
            if (!ends_round()) continue;
            if (options_.leads_marked > 0) describer_.plan(finder_.settled_s());
            if (options_.judge_quality || rhythm_) judge_seconds(findings.quality);
            if (!rhythm_) continue;
            describe(1, findings);
            const double settled_s = finder_.settled_s() - lookahead_s();
            if (settled_s < leads_[0].signal.length_s() - rhythm_end_margin_s)
                rhythm_->advance(settled_s, arrived_s_, findings);
        }
        describe(options_.threads, findings);
        if (second_pass_) second_pass_->take_events(findings.events);
        const bool finds_beats_only = options_.leads_marked == 0 && !options_.judge_quality && !rhythm_;
        for (Lead& lead : leads_)
            lead.signal.forget_before(tick_ - ticks_in(finds_beats_only ? finder_history_s : history_s));
        return findings;
    }

    void describe(size_t threads, Findings& findings) {
        describer_.carry_out(threads, described_);
        for (DescribedBeat& described : described_) {
            if (options_.probe) options_.probe->sketch(described.sketch);
            if (classifier_) {
                Beat beat = second_pass_ ? described.beat : std::move(described.beat);
                classifier_->classify(described.sketch, beat);
                if (!second_pass_) findings.beats.push_back(beat);
                if (rhythm_) rhythm_->add_described(std::move(beat));
            }
            if (second_pass_) second_pass_->add(std::move(described));
        }
        described_.clear();
    }

    void check_scale(const FoundBeat& found, Findings& findings) {
        scale_.add(found);
        if (wrong_scale_ || !scale_.is_wrong()) return;
        findings.events.push_back(wrong_scale_.emplace(Event{EventKind::wrong_scale, 0, std::nullopt, arrived_s_}));
        if (rhythm_) rhythm_->drop_calibration();
    }

    void announce(FoundBeat& found, Findings& findings) {
        check_scale(found, findings);
        found.beat.decided_s = arrived_s_;
        last_beat_s_ = found.beat.time_s;
        if (options_.announces) findings.announced.push_back(found.beat);
        if (rhythm_) rhythm_->add_announced(found.beat, found.uncertainty);
        if (options_.leads_marked > 0) {
            describer_.add(std::move(found));
        } else {
            findings.beats.push_back(std::move(found.beat));
        }
    }

    void judge_seconds(std::vector<QualitySecond>& out) {
        const double end_s = std::min(finder_.settled_s() - quality_lookahead_s, leads_[0].signal.length_s());
        for (; static_cast<double>(next_second_) < end_s; ++next_second_) {
            QualitySecond& judged = out.emplace_back(QualitySecond{next_second_});
            const bool beats_nearby = last_beat_s_ > static_cast<double>(next_second_) - 1;
            for (size_t i = 0; i < leads_.size(); ++i) {
                judged.leads.push_back(judge_quality(leads_[i], next_second_,
                                                     {beats_nearby, finder_.agreement(i), finder_.uncertainty()}));
            }
            if (rhythm_) rhythm_->add_quality(judged);
        }
    }

    std::vector<Channel> channels_;
    AnalyzerOptions options_;
    std::pmr::monotonic_buffer_resource kept_sketches_;  ///< in order, for the second pass to read and drop at once
    std::vector<Lead> leads_;
    BeatFinder finder_;
    BeatDescriber describer_;
    ScaleCheck scale_;
    std::optional<Event> wrong_scale_;
    std::optional<LiveClassifier> classifier_;
    std::optional<SecondPass> second_pass_;
    std::optional<rhythm::RhythmAnalyzer> rhythm_;
    std::vector<DescribedBeat> described_;
    std::vector<FoundBeat> found_;
    int64_t tick_ = 0;
    int64_t next_second_ = 0;
    double arrived_s_ = 0;
    double last_beat_s_ = -std::numeric_limits<double>::infinity();
};

bool has_usable_rate(const Channel& channel, PatientType type) {
    return channel.rate_hz >= lowest_ecg_rate_hz * patient_info(type).speed &&
           (channel.rate_hz <= highest_ecg_rate_hz || is_heart_sound(channel));
}

Analyzer::Analyzer(std::vector<Channel> leads, const AnalyzerOptions& options)
    : lead_count_(leads.size()), time_scale_(patient_info(options.patient_type).speed) {
    for (Channel& lead : leads) lead.rate_hz /= patient_info(options.patient_type).speed;
    if (!leads.empty() && options.is_sound.value_or(is_heart_sound(leads[0]))) {
        sound_ = std::make_unique<SoundAnalyzer>(leads[0].rate_hz, options.lookahead);
    } else {
        engine_ = std::make_unique<Engine>(std::move(leads), options);
    }
}

Analyzer::~Analyzer() = default;

Findings Analyzer::push(std::span<const std::vector<double>> samples) {
    return push_views(std::vector<std::span<const double>>(samples.begin(), samples.end()));
}

Findings Analyzer::push_views(std::span<const std::span<const double>> samples) {
    if (samples.size() != lead_count_) {
        throw std::invalid_argument(
            fmt::format("the analyzer has {} leads, and was given samples of {}", lead_count_, samples.size()));
    }
    Findings findings = sound_ ? sound_->push(samples[0]) : engine_->push(samples);
    time_scale_.restore(findings, false);
    return findings;
}

void Analyzer::add_cadence(Cadence cadence) {
    if (engine_) engine_->add_cadence({cadence.time_s * time_scale_.speed(), cadence.step_hz / time_scale_.speed()});
}

Findings Analyzer::finish() {
    Findings findings = sound_ ? sound_->finish() : engine_->finish();
    time_scale_.restore(findings, true);
    return findings;
}

std::vector<Shape> Analyzer::take_shapes() {
    return engine_ ? std::move(engine_->shapes) : std::vector<Shape>();
}

}  // namespace tactus
