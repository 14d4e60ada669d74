#include "core/training/fit/rhythm_script.h"

#include <numbers>

namespace tactus::fit {
namespace {

using Origin = ScriptedBeat::Origin;

// The numbers in this file are the ranges of rates, couplings and lengths that such rhythms have in textbooks.

/// The sinus node's interval: breathing and a slow drift, on a rate that exercise moves.
class SinusNode {
public:
    SinusNode(double interval_s, Random& random)
        : random_(random),
          interval_s_(interval_s),
          goal_s_(interval_s),
          swing_(random.log_uniform(0.005, 0.14) * std::min(1.0, interval_s)),
          breath_s_(random.uniform(3, 9)),
          jitter_(random.log_uniform(0.003, 0.025)),
          surge_chance_(random.chance(0.5) ? 0.015 : 0) {}

    void head_for(double goal_s, double time_constant_s) {
        goal_s_ = goal_s;
        time_constant_s_ = time_constant_s;
    }

    double next_s(double now_s) {
        interval_s_ += (goal_s_ - interval_s_) * std::min(1.0, interval_s_ / time_constant_s_);
        drift_ = 0.97 * drift_ + random_.normal(jitter_ / 2);

        // A sigh or a turn in bed quickens it for a few seconds.
        if (random_.chance(surge_chance_)) surge_goal_ = random_.uniform(-0.45, -0.1);
        surge_ += 0.3 * (surge_goal_ - surge_);
        surge_goal_ *= 0.94;

        // A fast heart hardly varies.
        const double freedom = std::clamp(2.5 * interval_s_ - 0.8, 0.1, 1.0);
        const double breathing = swing_ * std::sin(2 * std::numbers::pi * now_s / breath_s_);
        return interval_s_ * std::exp(freedom * (breathing + drift_ + surge_ + random_.normal(jitter_)));
    }

private:
    Random& random_;
    double interval_s_, goal_s_, swing_, breath_s_, jitter_, surge_chance_;
    double time_constant_s_ = 10;
    double drift_ = 0;
    double surge_ = 0;
    double surge_goal_ = 0;
};

class Inventor {
public:
    Inventor(double interval_s, double duration_s, Random& random)
        : script{duration_s}, random_(random), rest_s_(interval_s), node_(interval_s, random) {
        now_s_ = random.uniform(0.05, 0.3) - interval_s;
    }

    void sinus_alone() {
        while (goes_on()) sinus();
    }

    void exercise() {
        for (bool works = random_.chance(0.3); goes_on(); works = !works) {
            node_.head_for(works ? random_.uniform(0.3, 0.55) : rest_s_,
                           works ? random_.log_uniform(4, 25) : random_.log_uniform(5, 40));
            for (const double until_s = now_s_ + random_.uniform(12, 80); now_s_ < until_s && goes_on();) sinus();
        }
    }

    /// Single beats, short salvos, and spells of every second or third beat.
    void premature_beats(Origin origin) {
        const double chance = random_.log_uniform(0.02, 0.3);
        const double pair_chance = random_.log_uniform(0.02, 0.4);
        const double spell_chance = random_.chance(0.5) ? random_.uniform(0.05, 0.5) : 0;
        const std::array couplings{random_.uniform(0.5, 0.93), random_.uniform(0.5, 0.86)};
        const double scatter = random_.log_uniform(0.01, 0.15) * (1 - couplings[0]) * 3;
        const double longest_pause = 1 + (1 - couplings[0]) * random_.uniform(0.2, 1);
        const double second_focus = random_.chance(0.4) ? 0.3 : 0;
        while (goes_on()) {
            sinus();
            if (!random_.chance(chance)) continue;
            const size_t focus = random_.chance(second_focus) ? 1 : 0;
            const size_t between = random_.chance(0.7) ? 0 : 1;
            for (size_t left = random_.chance(spell_chance) ? some(3, 150) : 1; left > 0 && goes_on(); --left) {
                const double due_s = node_.next_s(now_s_);
                const double share = std::min(0.93, couplings[focus] * std::exp(random_.normal(scatter)));
                const double early_s = std::max(0.3, std::min(share * due_s, share * 1.1));
                add(early_s, origin, focus);
                const bool is_pair = left == 1 && random_.chance(pair_chance);
                for (size_t more = is_pair ? some(1, 3) : 0; more > 0; --more) {
                    const double next_s = std::min(early_s * random_.uniform(0.7, 1.35), 0.88 * due_s);
                    add(std::max(0.28, next_s), origin, random_.chance(second_focus) ? 1 - focus : focus);
                }
                const bool is_compensated = origin == Origin::ventricular && !is_pair && random_.chance(0.85);
                add(is_compensated ? 2 * due_s - early_s : due_s * random_.uniform(0.99, longest_pause), Origin::sinus);
                for (size_t i = 0; i < between; ++i) sinus();
            }
        }
    }

    /// Runs that start and stop at once, from three beats to minutes long.
    void runs(Origin origin, double interval_s, double most_beats, double most_between) {
        const double scatter = random_.log_uniform(0.004, 0.06);
        const double drift = random_.log_uniform(0.0005, 0.004);
        for (size_t i = random_.chance(0.15) ? 0 : some(1, most_between); goes_on(); i = some(1, most_between) - 1) {
            for (; i > 0; --i) sinus();
            double run_s = interval_s * std::exp(random_.normal(0.04));
            add(std::min(0.85 * rest_s_, std::max(0.32, run_s * random_.uniform(0.95, 1.3))), origin);
            for (size_t left = some(1, most_beats) - 1; left > 0 && goes_on(); --left)
                add((run_s *= std::exp(random_.normal(drift))) * std::exp(random_.normal(scatter)), origin);
            add(node_.next_s(now_s_) * random_.uniform(0.85, 1.45), Origin::sinus);
        }
    }

    /// The sinus node goes on, and some of its beats are not conducted or not seen at all.
    void block() {
        const bool lengthens_pr = random_.chance(0.4);
        const bool shows_p = lengthens_pr || random_.chance(0.75);
        while (goes_on()) {
            for (size_t i = some(1, 80); i > 0; --i) sinus();
            const size_t conducted = random_.chance(shows_p ? 0.5 : 0) ? 1 : some(2, 8);
            for (size_t cycles = shows_p ? some(1, 50) : 1; cycles > 0; --cycles) {
                add(node_.next_s(now_s_), Origin::blocked);
                if (!shows_p) script.beats.pop_back();
                for (size_t i = 0; i < conducted; ++i) {
                    sinus();
                    script.beats.back().pr_delay_s = lengthens_pr ? 0.13 * (1 - std::pow(0.5, i)) : 0;
                }
            }
        }
    }

    /// Every second, third or fourth wave is conducted, for a while or by turns.
    void flutter() {
        script.flutter_cycle_s = random_.uniform(0.18, 0.26);
        const double longest_spell = random_.log_uniform(2, 200);
        while (goes_on()) {
            const double waves = random_.chance(0.45) ? 2 : random_.chance(0.6) ? 4 : 3;
            for (size_t i = some(1, longest_spell); i > 0; --i)
                add(waves * script.flutter_cycle_s + random_.normal(0.006), Origin::sinus);
        }
    }

    void pacing() {
        const double interval_s = random_.uniform(0.65, 1.05);
        const double own_chance = random_.chance(0.5) ? random_.log_uniform(0.01, 0.2) : 0;
        while (goes_on()) {
            add(interval_s + random_.normal(0.003), Origin::paced);
            if (random_.chance(0.02)) add(interval_s * random_.uniform(0.55, 0.8), Origin::ventricular);
            for (size_t i = random_.chance(own_chance) ? some(1, 30) : 0; i > 0; --i)
                add(interval_s * random_.uniform(0.88, 0.97), Origin::sinus);
        }
    }

    void steady(Origin origin, double interval_s) {
        const double scatter = random_.log_uniform(0.004, 0.03);
        while (goes_on()) add(interval_s * std::exp(random_.normal(scatter)), origin);
    }

    RhythmScript script;

private:
    bool goes_on() const { return now_s_ < script.duration_s; }
    size_t some(double fewest, double most) { return static_cast<size_t>(random_.log_uniform(fewest, most + 1)); }
    void sinus() { add(node_.next_s(now_s_), Origin::sinus); }
    void add(double interval_s, Origin origin, size_t focus = 0) {
        script.beats.push_back({now_s_ += interval_s, origin, focus});
    }

    Random& random_;
    double rest_s_;
    SinusNode node_;
    double now_s_;
};

}  // namespace

RhythmScript invent_rhythm(Disorder disorder, double duration_s, Random& random) {
    double rest_s =
        random.log_uniform(disorder == Disorder::atrial_runs || disorder == Disorder::block ? 0.58 : 0.44, 1.2);
    if (disorder == Disorder::none) rest_s = random.log_uniform(0.36, 2);
    if (disorder == Disorder::sick_sinus) rest_s = random.uniform(1, 2.1);
    if (disorder == Disorder::very_fast) rest_s = random.uniform(0.19, 0.36);
    Inventor inventor(rest_s, duration_s, random);
    const Origin above = random.chance(0.8) ? Origin::atrial : Origin::junctional;
    switch (disorder) {
        case Disorder::none:
        case Disorder::very_fast:
            inventor.sinus_alone();
            break;
        case Disorder::exercise:
            inventor.exercise();
            break;
        case Disorder::atrial_beats:
            inventor.premature_beats(above);
            break;
        case Disorder::atrial_runs:
            inventor.runs(above, std::clamp(rest_s * random.uniform(0.33, 0.72), 0.22, 0.62),
                          random.chance(0.5) ? 12 : 900, 120);
            break;
        case Disorder::sick_sinus:
            inventor.runs(Origin::atrial, rest_s * random.uniform(0.33, 0.65), random.log_uniform(4, 60),
                          random.log_uniform(2, 20));
            break;
        case Disorder::ventricular_beats:
            inventor.premature_beats(Origin::ventricular);
            break;
        case Disorder::ventricular_runs:
            inventor.runs(Origin::ventricular, std::min(random.uniform(0.27, 0.7), 0.9 * rest_s),
                          random.chance(0.6) ? 10 : 120, 80);
            break;
        case Disorder::block:
            inventor.block();
            break;
        case Disorder::flutter:
            inventor.flutter();
            break;
        case Disorder::pacing:
            inventor.pacing();
            break;
        case Disorder::wide_from_the_start:
            inventor.steady(Origin::ventricular, random.uniform(0.26, 0.42));
    }
    std::erase_if(inventor.script.beats,
                  [&](const ScriptedBeat& beat) { return beat.time_s < 0.05 || beat.time_s > duration_s - 0.1; });
    return std::move(inventor.script);
}

RhythmScript recorded_rhythm(const Reference& reference, double duration_s, Random& random) {
    constexpr int most_tries = 400;
    const std::vector<double>& times_s = reference.beat_times_s;
    const char wanted = random.chance(0.55) ? 'S' : random.chance(0.4) ? 'V' : 'N';
    size_t middle = random.below(times_s.size());
    for (int i = 0; i < most_tries && reference.beat_labels[middle] != wanted; ++i)
        middle = random.below(times_s.size());
    double middle_s = times_s[middle];
    if (wanted == 'N' && !reference.atrial_fibrillation.empty() && random.chance(0.6))
        middle_s = reference.atrial_fibrillation[random.below(reference.atrial_fibrillation.size())].start_s;

    const double start_s =
        std::max(0.0, std::min(middle_s - random.uniform(0, duration_s), times_s.back() - duration_s));
    RhythmScript script{duration_s};
    for (size_t i = std::ranges::lower_bound(times_s, start_s + 0.1) - times_s.begin();
         i < times_s.size() && times_s[i] < start_s + duration_s - 0.1; ++i) {
        const char label = reference.beat_labels[i];
        script.beats.push_back({times_s[i] - start_s, label == 'V'   ? Origin::ventricular
                                                      : label == 'S' ? Origin::atrial
                                                                     : Origin::sinus});
    }
    for (const TimeSpan& span : reference.atrial_fibrillation) {
        if (span.end_s > start_s && span.start_s < start_s + duration_s)
            script.atrial_fibrillation.push_back({span.start_s - start_s, span.end_s - start_s});
    }
    return script;
}

}  // namespace tactus::fit
