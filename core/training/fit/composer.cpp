#include "core/training/fit/composer.h"

#include <numbers>

namespace tactus::fit {
namespace {

using Origin = ScriptedBeat::Origin;
using std::numbers::pi;

constexpr double rate_hz = 250;

/// QRS keeps its width at any rate. What follows it shortens with the interval.
constexpr double qrs_end_s = 0.07;

/// A fast run that is wide throughout must pass for ventricular, so none is made aberrant.
constexpr double fastest_aberrant_s = 0.45;

/// How a donor's leads are mixed into each lead of the strip.
struct Projection {
    struct Lead {
        size_t first, second;
        double first_gain, second_gain;
    };
    std::vector<Lead> leads;
};

/// Where ectopic beats start, which gives them their shape.
struct Focus {
    std::span<const Piece> pieces;
    Projection projection;
    double stretch = 1;
    double shift_s = 0;
};

class Composer {
public:
    Composer(const RhythmScript& script, const BeatLibrary& library, Random& random)
        : script_(script), random_(random), donor_(library.in_sinus_rhythm(random)) {
        const size_t leads = random.chance(0.45) ? 1 : random.chance(0.8) ? 2 : 3;
        strip_ = {rate_hz, std::vector(leads, std::vector<double>(static_cast<size_t>(script.duration_s * rate_hz)))};
        own_ = project(donor_);
        for (Focus& focus : atrial_) focus = atrial_focus();
        for (Focus& focus : ventricular_) focus = ventricular_focus(library);
        const Donor& paced = library.with_paced_beats(random);
        paced_ = paced.paced.empty() ? ventricular_[0] : Focus{paced.paced, project(paced), random.uniform(0.9, 1.1)};
        breath_s_ = random.uniform(3, 6);
        breath_share_ = random.log_uniform(0.01, 0.15);
        narrowing_ = random.uniform(0.6, 1);
        widening_ = random.chance(0.3) ? random.uniform(1.15, 1.6) : 1;
        has_block_ = random.chance(0.12) && script.beats.size() < static_cast<size_t>(2.4 * script.duration_s);
        aberrant_under_ = random.chance(0.4) ? random.uniform(0.55, 0.8) : 0;
        for (size_t lead = 0; lead < leads; ++lead) {
            const double height = random.sign() * random.log_uniform(0.15, 1);
            late_waves_.push_back(
                {random.uniform(0.01, 0.05), random.uniform(0.025, 0.04), random.uniform(0.03, 0.06), {height}});
        }
    }

    Strip compose() {
        double usual_s = script_.beats.size() > 1 ? script_.beats[1].time_s - script_.beats[0].time_s : 1;
        double last_s = -1;
        double last_interval_s = usual_s;
        for (const ScriptedBeat& beat : script_.beats) {
            const double interval_s = last_s < 0 ? usual_s : std::min(beat.time_s - last_s, 1.5);
            usual_s += 0.3 * (interval_s - usual_s);
            last_s = beat.time_s;
            add_beat(beat, usual_s,
                     beat.origin == Origin::atrial && interval_s < aberrant_under_ * last_interval_s &&
                         usual_s > fastest_aberrant_s);
            last_interval_s = std::max(interval_s, usual_s);
        }
        for (const TimeSpan& span : script_.atrial_fibrillation) add_f_waves(span);
        if (script_.flutter_cycle_s > 0) add_flutter_waves();
        label_tachycardias();
        strip_.reference.annotated = {0, script_.duration_s};
        strip_.reference.atrial_fibrillation = script_.atrial_fibrillation;
        return std::move(strip_);
    }

private:
    /// Each lead gets a QRS complex of about 1 mV.
    Projection project(const Donor& donor) {
        Projection projection;
        const size_t count = donor.qrs_sizes.size();
        const size_t start = random_.below(count);
        const size_t step = count > 2 ? 1 + random_.below(4) : 1;
        for (size_t lead = 0; lead < strip_.leads.size(); ++lead) {
            const size_t first = (start + lead * step) % count;
            const size_t second = (first + 1) % count;
            const double mixed = lead >= count || random_.chance(0.4) ? random_.uniform(-0.6, 0.6) : 0;
            projection.leads.push_back(
                {first, second, 1 / donor.qrs_sizes[first], first == second ? 0 : mixed / donor.qrs_sizes[second]});
        }
        return projection;
    }

    void scale(Projection& projection, const auto& gain_of_lead) {
        for (Projection::Lead& lead : projection.leads) {
            const double gain = gain_of_lead();
            lead.first_gain *= gain;
            lead.second_gain *= gain;
        }
    }

    /// A focus near the sinus node gives a P wave much like its own.
    Focus atrial_focus() {
        Focus focus{donor_.p_waves, own_, random_.uniform(0.8, 1.1), random_.uniform(-0.04, 0.035)};
        const bool is_near = random_.chance(0.3);
        if (is_near) focus.shift_s /= 2;
        scale(focus.projection, [&] { return is_near ? random_.uniform(0.55, 1.35) : random_.uniform(-1.2, 1); });
        return focus;
    }

    Focus ventricular_focus(const BeatLibrary& library) {
        if (!donor_.ventricular.empty() && random_.chance(0.6)) return {one_of(donor_.ventricular), own_};
        const Donor& other = library.with_ventricular_beats(random_);
        if (other.ventricular.empty()) return {donor_.conducted, project(donor_), 1.8};
        Focus focus{one_of(other.ventricular), project(other), random_.uniform(0.95, 1.25)};
        scale(focus.projection, [&] { return random_.sign() * random_.log_uniform(0.6, 1.5); });
        return focus;
    }

    std::span<const Piece> one_of(std::span<const Piece> pieces) {
        return pieces.subspan(random_.below(pieces.size()), 1);
    }

    void add_beat(const ScriptedBeat& beat, double usual_s, bool is_aberrant) {
        const bool fibrillates = script_.flutter_cycle_s > 0 || any_contains(script_.atrial_fibrillation, beat.time_s);
        const bool is_wide = beat.origin == Origin::ventricular || beat.origin == Origin::paced;
        const double t_stretch = std::clamp(std::sqrt(usual_s / (is_wide ? 0.8 : donor_.interval_s)), 0.3, 1.2);
        const double qrs_stretch = std::lerp(narrowing_, widening_, std::clamp((usual_s - 0.3) / 0.1, 0.0, 1.0));
        const double r_s = beat.time_s + beat.pr_delay_s;
        next_piece_ += random_.chance(0.1) ? random_.below(7) : 1;
        if (is_wide) {
            const Focus& focus = beat.origin == Origin::paced ? paced_ : ventricular_.at(beat.focus);
            lay_down(focus, r_s, t_stretch, 1 + random_.normal(0.06));
        } else {
            const double gain = 1 + breath_share_ * std::sin(2 * pi * beat.time_s / breath_s_);
            if (beat.origin != Origin::blocked) {
                lay_down({donor_.conducted, own_, qrs_stretch}, r_s, t_stretch, gain);
                if (is_aberrant || has_block_)
                    add_late_wave(r_s,
                                  is_aberrant ? (has_block_ ? random_.uniform(0, 1.6) : random_.uniform(0.5, 1.2)) : 1);
            }
            if (beat.origin == Origin::atrial && !fibrillates) {
                lay_down(atrial_.at(beat.focus), beat.time_s, 1, 1);
            } else if (beat.origin != Origin::junctional && !fibrillates) {
                lay_down({donor_.p_waves, own_, std::min(1.0, std::sqrt(usual_s / 0.55))}, beat.time_s, 1, 1);
            }
        }
        if (beat.origin == Origin::blocked) return;
        strip_.reference.beat_times_s.push_back(r_s);
        strip_.reference.beat_labels += is_wide ? (beat.origin == Origin::paced ? 'Q' : 'V')
                                        : beat.origin == Origin::sinus || fibrillates ? 'N'
                                                                                      : 'S';
    }

    void lay_down(const Focus& focus, double r_s, double t_stretch, double gain) {
        const Piece& piece = focus.pieces[next_piece_ % focus.pieces.size()];
        const double centre_s = r_s + focus.shift_s;
        const double turn_s = qrs_end_s * focus.stretch;
        const int64_t first = std::max<int64_t>(0, std::llround((centre_s + piece.start_s * focus.stretch) * rate_hz));
        for (int64_t i = first; i < std::ssize(strip_.leads[0]); ++i) {
            const double since_s = static_cast<double>(i) / rate_hz - centre_s;
            const double own_s =
                since_s < turn_s ? since_s / focus.stretch : qrs_end_s + (since_s - turn_s) / t_stretch;
            if (own_s > piece.end_s()) return;
            for (size_t lead = 0; lead < strip_.leads.size(); ++lead) {
                const Projection::Lead& mix = focus.projection.leads[lead];
                const double second = mix.second_gain == 0 ? 0 : mix.second_gain * piece.at(mix.second, own_s);
                strip_.leads[lead][i] += gain * (mix.first_gain * piece.at(mix.first, own_s) + second);
            }
        }
    }

    /// A bundle branch that is blocked, or has not recovered, adds a late, slow wave to QRS, and turns T against it.
    void add_late_wave(double r_s, double degree) {
        for (size_t lead = 0; lead < strip_.leads.size(); ++lead) {
            const Deflection& late = late_waves_[lead];
            strip_.add_wave(lead, {r_s + late.peak_s, late.rise_s, late.fall_s, late.size * degree});
            strip_.add_wave(lead, {r_s + 0.23, 0.14, 0.1, late.size * (-0.25 * degree)});
        }
    }

    void label_tachycardias() {
        constexpr size_t shortest_run = 5;
        constexpr double slowest_s = 0.6;
        const std::vector<double>& times_s = strip_.reference.beat_times_s;
        const std::string& labels = strip_.reference.beat_labels;
        for (size_t first = labels.find('V'); first < labels.size();) {
            const size_t end = std::min(labels.find_first_not_of('V', first), labels.size());
            if (end - first >= shortest_run &&
                times_s[end - 1] - times_s[first] < slowest_s * static_cast<double>(end - first - 1))
                strip_.reference.ventricular_tachycardia.push_back({times_s[first] - 0.12, times_s[end - 1] + 0.3});
            first = labels.find('V', end);
        }
    }

    void add_flutter_waves() {
        const double cycle_s = script_.flutter_cycle_s;
        for (std::vector<double>& lead : strip_.leads) {
            const double height = random_.sign() * random_.log_uniform(0.02, 0.12);
            const double start = random_.uniform(0, 2 * pi);
            for (size_t i = 0; i < lead.size(); ++i) {
                const double phase = start + 2 * pi * static_cast<double>(i) / (rate_hz * cycle_s);
                lead[i] += height * (std::sin(phase) + 0.35 * std::sin(2 * phase));
            }
        }
        strip_.reference.atrial_flutter = {{0, script_.duration_s}};
    }

    void add_f_waves(TimeSpan span) {
        const double frequency_hz = random_.uniform(4.5, 8.5);
        for (std::vector<double>& lead : strip_.leads) {
            const double height = random_.log_uniform(0.004, 0.09);
            double phase = 0;
            double wander = 0;
            const double end = std::min(span.end_s * rate_hz, static_cast<double>(lead.size()));
            for (auto i = static_cast<size_t>(std::max(0.0, span.start_s * rate_hz)); static_cast<double>(i) < end;
                 ++i) {
                wander = 0.98 * wander + random_.uniform(-0.07, 0.07);
                phase += 2 * pi * frequency_hz * (1 + wander) / rate_hz;
                lead[i] += height * (1 - 2 * wander) * (std::sin(phase) + 0.3 * std::sin(2 * phase));
            }
        }
    }

    const RhythmScript& script_;
    Random& random_;
    const Donor& donor_;
    Strip strip_;
    Projection own_;
    std::array<Focus, 2> atrial_, ventricular_;
    Focus paced_;
    double breath_s_, breath_share_;
    double narrowing_;  ///< of the complexes at a very high rate, where a heart is often a small one
    double widening_;
    bool has_block_;
    double aberrant_under_;  ///< the share of the interval before, under which an atrial beat is conducted abnormally
    std::vector<Deflection> late_waves_;
    size_t next_piece_ = 0;
};

}  // namespace

Strip compose(const RhythmScript& script, const BeatLibrary& library, Random& random) {
    return Composer(script, library, random).compose();
}

}  // namespace tactus::fit
