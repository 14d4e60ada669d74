#include "core/training/fit/augmenter.h"

#include <numbers>
#include <utility>

#include "core/filter/iir.h"
#include "core/filter/resampler.h"

namespace tactus::fit {
namespace {

using std::numbers::pi;

/// Puts a straight line between two samples, and gives what stood out from it.
std::vector<double> cut_out(std::vector<double>& lead, int64_t from, int64_t to) {
    std::vector<double> removed;
    for (int64_t i = from; i <= to; ++i) {
        const double line =
            std::lerp(lead[from], lead[to], static_cast<double>(i - from) / static_cast<double>(to - from));
        removed.push_back(std::exchange(lead[i], line) - line);
    }
    return removed;
}

std::vector<double> resampled(const std::vector<double>& lead, double from_hz, double to_hz) {
    const Resampler resampler(from_hz, to_hz);
    History in(resampler.span());
    std::ranges::transform(lead, in.extend(std::ssize(lead)).begin(),
                           [&](double value) { return static_cast<float>(value - lead[0]); });
    History out;
    resampler.extend(in, out);
    return {out.from(0), out.from(out.end())};
}

}  // namespace

void Augmenter::add_noise_to(std::span<double> samples, double rate_hz, double rms) {
    if (random_.chance(0.12)) {
        IirFilter colour(design_iir_low_pass(random_.log_uniform(0.04, 0.45) * rate_hz, 1, rate_hz));
        for (double& sample : samples) sample += colour.step(random_.uniform(-1.7, 1.7)) * rms;
        return;
    }
    const std::vector<double>& noise = corpus_.noises()[random_.below(corpus_.noises().size())];
    const auto length = static_cast<double>(noise.size() - 2);
    const double step = random_.sign() * random_.log_uniform(0.75, 1.35) * corpus_.noise_rate_hz() / rate_hz;
    const double gain = random_.sign() * rms;
    double position = random_.uniform(0, length);
    const double start = noise[static_cast<size_t>(position)];
    double direction = 1;
    for (size_t i = 0; i < samples.size(); ++i, position += direction * step) {
        if (position < 0 || position > length) {
            direction = -direction;
            position = std::clamp(position, 0.0, length);
        }
        const auto at = static_cast<size_t>(position);
        const double value = noise[at] + (position - static_cast<double>(at)) * (noise[at + 1] - noise[at]);
        samples[i] += gain * (value - start) * std::min(1.0, static_cast<double>(samples.size() - i) / (0.5 * rate_hz));
    }
}

void Augmenter::add_noise(Strip& strip, double strongest, double weakest_share) {
    if (strip.leads.size() > 1 && random_.chance(0.5)) return add_shared_noise(strip, strongest, weakest_share);
    for (size_t lead = 0; lead < strip.leads.size(); ++lead) {
        const double size = strip.qrs_size(lead);
        const bool in_bursts = random_.chance(0.5);
        for (std::span<double> rest = strip.leads[lead]; !rest.empty();) {
            const auto length =
                static_cast<size_t>((in_bursts ? random_.log_uniform(1, 20) : random_.uniform(20, 60)) * strip.rate_hz);
            const std::span<double> part = rest.first(std::min(length, rest.size()));
            if (!in_bursts || random_.chance(0.5))
                add_noise_to(part, strip.rate_hz, size * strongest * random_.log_uniform(weakest_share, 1));
            rest = rest.subspan(part.size());
        }
    }
}

/// A movement shakes all leads at once, and one electrode may serve several.
void Augmenter::add_shared_noise(Strip& strip, double strongest, double weakest_share) {
    std::vector<double> sizes;
    for (size_t lead = 0; lead < strip.leads.size(); ++lead) sizes.push_back(strip.qrs_size(lead));
    const double likeness = random_.chance(0.5) ? 0 : random_.uniform(0.3, 1);
    for (size_t first = 0; first < strip.leads[0].size();) {
        const size_t length =
            std::min(static_cast<size_t>(random_.log_uniform(1, 50) * strip.rate_hz), strip.leads[0].size() - first);
        const double rms = random_.chance(0.7) ? strongest * random_.log_uniform(weakest_share, 1) : 0;
        std::vector<double> common(length);
        if (rms * likeness > 0) add_noise_to(common, strip.rate_hz, rms * likeness);
        for (size_t lead = 0; lead < strip.leads.size() && rms > 0; ++lead) {
            const std::span<double> part = std::span(strip.leads[lead]).subspan(first, length);
            const double size = sizes[lead] * random_.log_uniform(0.5, 1.2);
            add_noise_to(part, strip.rate_hz, size * rms * std::sqrt(1 - likeness * likeness));
            const double gain = random_.sign() * size;
            for (size_t i = 0; i < length; ++i) part[i] += gain * common[i];
        }
        first += length;
    }
}

void Augmenter::mix_leads(Strip& strip) {
    const Strip original = strip;
    for (size_t lead = 0; lead < strip.leads.size(); ++lead) {
        const size_t other = (lead + 1) % strip.leads.size();
        const double share =
            other == lead ? 0 : random_.uniform(-0.8, 0.8) * original.qrs_size(lead) / original.qrs_size(other);
        const double sign = random_.chance(0.2) ? -1 : 1;
        for (size_t i = 0; i < strip.leads[lead].size(); ++i)
            strip.leads[lead][i] = sign * (original.leads[lead][i] + share * original.leads[other][i]);
    }
}

void Augmenter::add_swing(std::vector<double>& lead, double rate_hz, double start_s, double ramp_s, double frequency_hz,
                          double height) {
    const double wander = random_.log_uniform(0.005, 0.06);
    const std::array overtones{random_.uniform(0, 0.4), random_.uniform(0, 0.12)};
    const std::array delays{random_.uniform(0, 2 * pi), random_.uniform(0, 2 * pi)};
    for (size_t i = 0; i < lead.size(); ++i) {
        const double time_s = static_cast<double>(i) / rate_hz;
        const double phase = 2 * pi * frequency_hz * (time_s + wander * std::sin(time_s));
        const double swing = std::sin(phase) + overtones[0] * std::sin(2 * phase + delays[0]) +
                             overtones[1] * std::sin(3 * phase + delays[1]);
        lead[i] += height * std::clamp((time_s - start_s) / ramp_s, 0.0, 1.0) *
                   (1 + 3 * wander * std::sin(0.7 * time_s)) * swing;
    }
}

void Augmenter::add_running(Strip& strip) {
    const double start_s = random_.chance(0.2) ? -5 : random_.uniform(0, 0.5 * strip.duration_s());
    const double step_hz = random_.uniform(1.5, 3.3);
    for (size_t lead = 0; lead < strip.leads.size(); ++lead)
        add_swing(strip.leads[lead], strip.rate_hz, start_s, 2, step_hz,
                  strip.qrs_size(lead) * random_.log_uniform(0.25, 2));
}

void Augmenter::add_undulation(Strip& strip) {
    const double start_s = random_.chance(0.2) ? 0 : random_.uniform(0.3, 0.7) * strip.duration_s();
    const bool is_burst = start_s > 0 && random_.chance(0.5);
    const TimeSpan span{start_s, is_burst ? start_s + random_.uniform(1.4, 3) : strip.duration_s()};
    const double frequency_hz = is_burst ? random_.uniform(3, 6) : random_.uniform(1.8, 3.9);
    const auto first = static_cast<size_t>(span.start_s * strip.rate_hz);
    const size_t end = std::min(static_cast<size_t>(span.end_s * strip.rate_hz), strip.leads[0].size());
    for (size_t index = 0; index < strip.leads.size(); ++index) {
        const double size = strip.qrs_size(index);
        std::vector<double> wave(end - first);
        add_noise_to(wave, strip.rate_hz, size * random_.log_uniform(0.002, 0.03));
        add_swing(wave, strip.rate_hz, 0, 0.2, frequency_hz, size * random_.log_uniform(0.25, 1.5));
        std::vector<double>& lead = strip.leads[index];
        const double level = lead[first];
        for (size_t i = first; i < end; ++i) {
            const double fading = is_burst ? std::min(1.0, static_cast<double>(end - i) / (0.15 * strip.rate_hz)) : 1;
            lead[i] = std::lerp(lead[i], level + wave[i - first], fading);
        }
    }
    strip.remove_beats(span);
    strip.reference.ventricular_tachycardia = {span};
}

void Augmenter::add_detachment(Strip& strip) {
    const double start_s = random_.uniform(0.15, 0.6) * strip.duration_s();
    const TimeSpan span{start_s, std::min(start_s + random_.uniform(8, 40), strip.duration_s())};
    const bool hits_rails = random_.chance(0.35);
    for (size_t lead = 0; lead < strip.leads.size(); ++lead) {
        const double size = strip.qrs_size(lead);
        const auto first = static_cast<size_t>(span.start_s * strip.rate_hz);
        const size_t end = std::min(static_cast<size_t>(span.end_s * strip.rate_hz), strip.leads[lead].size());
        std::vector<double> noise(end - first);
        add_noise_to(noise, strip.rate_hz,
                     size * (hits_rails ? random_.log_uniform(2, 30) : random_.log_uniform(0.08, 0.9)));
        if (hits_rails && random_.chance(0.7)) add_hum(noise, strip.rate_hz, size * random_.log_uniform(0.2, 3));
        IirFilter centring(design_iir_high_pass(hits_rails ? random_.log_uniform(0.3, 3) : 0.05, 1, strip.rate_hz));
        const double rail = hits_rails ? size * random_.uniform(0.6, 3) : INFINITY;
        const double level = strip.leads[lead][first];
        for (size_t i = first; i < end; ++i)
            strip.leads[lead][i] = level + std::clamp(centring.step(noise[i - first]), -rail, rail);
    }
    strip.remove_beats(span);
}

void Augmenter::add_hum(std::vector<double>& lead, double rate_hz, double amplitude) {
    add_sine(lead, ((random_.chance(0.5) ? 50 : 60) + random_.normal(0.1)) / rate_hz, amplitude);
}

void Augmenter::add_sine(std::vector<double>& lead, double cycles_per_sample, double amplitude) {
    double phase = random_.uniform(0, 2 * pi);
    for (double& sample : lead) sample += amplitude * std::sin(phase += 2 * pi * cycles_per_sample);
}

void Augmenter::add_sway(Strip& strip) {
    for (size_t lead = 0; lead < strip.leads.size(); ++lead) {
        const bool slow = random_.chance(0.7);
        const double frequency_hz = slow ? random_.log_uniform(0.08, 0.45) : random_.uniform(12, 40);
        const double share = slow ? random_.log_uniform(0.04, 0.5) : random_.log_uniform(0.01, 0.06);
        add_sine(strip.leads[lead], frequency_hz / strip.rate_hz, share * strip.qrs_size(lead));
    }
}

void Augmenter::change_device(Strip& strip) {
    std::vector<Biquad> band;
    if (random_.chance(0.3)) band = design_iir_high_pass(random_.log_uniform(0.3, 1.2), 1, strip.rate_hz);
    const double new_rate_hz = random_.chance(0.25) ? random_.uniform(100, 180) : strip.rate_hz;
    for (size_t index = 0; index < strip.leads.size(); ++index) {
        const double size = strip.qrs_size(index);
        std::vector<double>& lead = strip.leads[index];
        IirFilter filter(band);
        const double start = lead[0];
        for (double& sample : lead) sample = filter.step(std::isnan(sample - start) ? 0 : sample - start);
        if (random_.chance(0.15)) add_hum(lead, strip.rate_hz, size * random_.log_uniform(0.01, 0.5));
        if (new_rate_hz != strip.rate_hz) lead = resampled(lead, strip.rate_hz, new_rate_hz);
        if (random_.chance(0.12)) {
            const double count = size * random_.log_uniform(0.01, 0.05);
            for (double& sample : lead) sample = std::round(sample / count) * count;
        }
    }
    strip.rate_hz = new_rate_hz;
}

void Augmenter::add_accidents(Strip& strip) {
    for (size_t index = 0; index < strip.leads.size(); ++index) {
        const double size = strip.qrs_size(index);
        std::vector<double>& lead = strip.leads[index];
        IirFilter centring(design_iir_high_pass(0.3, 1, strip.rate_hz));
        double gain = 1;
        double step = 0;
        double step_kept = 0;
        for (size_t i = 0, next = 0; i < lead.size(); ++i) {
            if (i == next) {
                next += static_cast<size_t>(random_.log_uniform(2, 30) * strip.rate_hz);
                if (random_.chance(0.4)) {
                    gain = gain == 1 ? random_.log_uniform(0.08, 0.6) : 1;
                } else {
                    step = random_.sign() * size * random_.log_uniform(0.3, 12);
                    const double fade_s = random_.chance(0.4) ? 0.002 : random_.log_uniform(0.12, 1);
                    step_kept = std::exp(-1 / (fade_s * strip.rate_hz));
                }
            }
            lead[i] = gain * centring.step(lead[i]) + step;
            step = std::abs(step) > 1e-9 ? step * step_kept : 0;
        }
    }
}

void Augmenter::add_early_beats(Strip& strip) {
    std::vector<double>& beats_s = strip.reference.beat_times_s;
    std::string& labels = strip.reference.beat_labels;
    const auto sample_at = [&](double time_s) { return std::llround(time_s * strip.rate_hz); };
    const double widening = random_.uniform(1.4, 2.6);
    const double coupling = random_.uniform(0.45, 0.75);
    std::vector<double> gains;
    for (size_t lead = 0; lead < strip.leads.size(); ++lead)
        gains.push_back(random_.sign() * random_.log_uniform(0.4, 1.8));

    for (size_t i = 2 + random_.below(8); i + 1 < beats_s.size(); i += 2 + random_.below(12)) {
        const double interval_s = beats_s[i] - beats_s[i - 1];
        const bool in_room = beats_s[i - 1] > 0.2 && beats_s[i + 1] < strip.duration_s() && interval_s > 0.6 &&
                             beats_s[i + 1] - beats_s[i] > 0.6;
        if (!in_room || labels.compare(i - 1, 3, "NNN") != 0) continue;
        const double early_s = beats_s[i - 1] + std::max(0.33, coupling * interval_s) + random_.normal(0.01);
        for (size_t index = 0; index < strip.leads.size(); ++index) {
            std::vector<double>& lead = strip.leads[index];
            const std::vector<double> complex =
                cut_out(lead, sample_at(beats_s[i] - 0.06), sample_at(beats_s[i] + 0.06));
            cut_out(lead, sample_at(beats_s[i] - 0.08), sample_at(beats_s[i] + 0.45));
            const int64_t first = sample_at(early_s - 0.06 * widening);
            for (int64_t n = 0; static_cast<double>(n) / widening < static_cast<double>(complex.size() - 1); ++n) {
                const double position = static_cast<double>(n) / widening;
                const auto at = static_cast<size_t>(position);
                lead[first + n] +=
                    gains[index] * std::lerp(complex[at], complex[at + 1], position - std::floor(position));
            }
            const auto [lowest, highest] = std::ranges::minmax(complex);
            strip.add_wave(index, {early_s + 0.26, 0.2, 0.13, {-0.35 * gains[index] * (lowest + highest)}});
        }
        beats_s[i] = early_s;
        labels[i] = 'V';
    }
}

void Augmenter::add_tall_t_waves(Strip& strip) {
    const std::vector<double>& beats_s = strip.reference.beat_times_s;
    const double delay_s = random_.uniform(0.2, 0.32);
    const double half_width_s = random_.uniform(0.075, 0.14);
    for (size_t lead = 0; lead < strip.leads.size(); ++lead) {
        const double height = random_.sign() * strip.qrs_size(lead) * random_.uniform(0.4, 1.7);
        for (size_t i = 0; i + 1 < beats_s.size(); ++i) {
            if (beats_s[i + 1] - beats_s[i] < delay_s + half_width_s + 0.05) continue;
            strip.add_wave(lead, {beats_s[i] + delay_s, 1.2 * half_width_s, half_width_s, {height}});
        }
    }
}

void Augmenter::add_u_waves(Strip& strip) {
    Reference& reference = strip.reference;
    const std::vector<double>& tops_s = reference.times_of(Point::t);
    if (tops_s.empty() || !reference.times_of(Point::u).empty()) return;
    std::vector<double>& lead = strip.leads[0];
    const auto value_at = [&](double time_s) {
        return lead[std::clamp<int64_t>(std::llround(time_s * strip.rate_hz), 0, std::ssize(lead) - 1)];
    };
    double t_height = 0;
    for (const double top_s : tops_s)
        t_height += (value_at(top_s) - value_at(top_s + 0.12)) / static_cast<double>(tops_s.size());
    const double height =
        std::copysign(std::max(std::abs(t_height) * random_.uniform(0.12, 0.4), 0.025 * strip.qrs_size(0)), t_height);
    const double rise_s = random_.uniform(0.06, 0.1);
    const double fall_s = random_.uniform(0.08, 0.15);
    const double delay_s = rise_s * random_.uniform(0.7, 1.1);
    for (const double t_end_s : reference.times_of(Point::t_off)) {
        const auto next = std::ranges::upper_bound(reference.beat_times_s, t_end_s);
        if (next != reference.beat_times_s.end() && *next - t_end_s < delay_s + fall_s + 0.2) continue;
        strip.add_wave(0, {t_end_s + delay_s, rise_s, fall_s, {height}});
        reference.times_of(Point::u).push_back(t_end_s + delay_s);
    }
}

void Augmenter::add_pauses(Strip& strip) {
    std::vector<double>& beats_s = strip.reference.beat_times_s;
    for (size_t first = 5 + random_.below(20); first + 20 < beats_s.size(); first += 10 + random_.below(40)) {
        const size_t end = first + static_cast<size_t>(random_.log_uniform(1, 18));
        const int64_t from = std::llround((beats_s[first] - 0.09) * strip.rate_hz);
        const int64_t to = std::llround((beats_s[end] - 0.26) * strip.rate_hz);
        const bool in_room = beats_s[first] - beats_s[first - 1] > 0.5 && beats_s[end] - beats_s[end - 1] > 0.6;
        if (!in_room || from < 0 || to >= std::ssize(strip.leads[0])) continue;
        for (size_t index = 0; index < strip.leads.size(); ++index) {
            std::vector<double>& lead = strip.leads[index];
            const double rms = strip.qrs_size(index) * random_.log_uniform(0.002, 0.03);
            cut_out(lead, from, to);
            add_noise_to(std::span(lead).subspan(from, to - from), strip.rate_hz, rms);
        }
        beats_s.erase(beats_s.begin() + static_cast<ptrdiff_t>(first), beats_s.begin() + static_cast<ptrdiff_t>(end));
        strip.reference.beat_labels.erase(first, end - first);
    }
}

Strip Augmenter::heartless(double duration_s) {
    Strip strip{.rate_hz = random_.log_uniform(100, 600), .reference = {.annotated = {0, duration_s}}};
    strip.leads.resize(random_.chance(0.3) ? 2 : 1,
                       std::vector<double>(static_cast<size_t>(duration_s * strip.rate_hz)));
    const double kind = random_.uniform(0, 1);
    for (std::vector<double>& lead : strip.leads) {
        if (kind < 0.5) add_noise_to(lead, strip.rate_hz, 1);
        if (kind > 0.4 && kind < 0.9) {
            for (double& sample : lead) sample += random_.normal();
        }
        if (kind > 0.75) add_hum(lead, strip.rate_hz, random_.log_uniform(1, 300));
        if (random_.chance(0.3)) {
            const double count = random_.log_uniform(0.5, 6);
            for (double& sample : lead) sample = std::round(sample / count);
        }
    }
    return strip;
}

}  // namespace tactus::fit
