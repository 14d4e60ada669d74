#include "core/training/fit/corpus.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/filter/iir.h"
#include "core/record/files.h"
#include "core/record/wfdb/annotations.h"
#include "core/training/score/trials.h"

namespace tactus::fit {

namespace fs = std::filesystem;

size_t fold_of(const fs::path& header, size_t folds) {
    // A record's number is its patient's: 118, 118e06 and sel118 are one person. So are 201 and 202.
    const std::string name = header.stem().string();
    const size_t digits = name.find_first_of("0123456789");
    uint64_t patient = digits == std::string::npos ? 0 : std::strtoull(&name[digits], nullptr, 10);
    if (patient == 202) patient = 201;
    return (patient * 0x9E3779B97F4A7C15ULL >> 40) % folds;
}

Corpus::Corpus(fs::path data, std::optional<HeldOut> held_out, double effort)
    : data_(std::move(data)), held_out_(held_out), effort_(effort) {
    const Strip muscle = load_strip(data_ / "noise" / "ma.hea", "");
    const Strip motion = load_strip(data_ / "noise" / "em.hea", "");
    noise_rate_hz_ = motion.rate_hz;
    for (const std::vector<double>& lead : muscle.leads) {
        for (const double cutoff_hz : {170, 170, 12}) add_noise(lead, cutoff_hz);
    }

    // The first channel of the motion noise is kept for testing. Other electrodes give duller noise than the second.
    for (const double cutoff_hz : {170, 170, 170, 20, 14, 10, 8, 6, 4}) add_noise(motion.leads.back(), cutoff_hz);
}

void Corpus::add_noise(const std::vector<double>& recorded, double cutoff_hz) {
    std::vector<double>& noise = noises_.emplace_back(recorded);
    IirFilter low_pass(design_iir_low_pass(std::min(cutoff_hz, 0.47 * noise_rate_hz_), 1, noise_rate_hz_));
    for (double& value : noise) value = low_pass.step(value - recorded[0]);
    IirFilter high_pass(design_iir_high_pass(1, 2, noise_rate_hz_));
    double squares = 0;
    for (const double value : noise) squares += std::pow(high_pass.step(value), 2);
    for (double& value : noise) value /= std::sqrt(squares / static_cast<double>(noise.size()));
}

std::vector<fs::path> Corpus::records(std::string_view folder, std::string_view annotator) const {
    if (lacks(folder)) return {};
    std::vector<fs::path> headers = annotated_records(data_ / folder, annotator);
    std::erase_if(headers, [&](const fs::path& header) { return is_held_out(header); });
    return headers;
}

std::vector<AlarmLabel> Corpus::alarms() const {
    std::vector<AlarmLabel> labels = read_alarm_labels(data_ / "alarms");
    std::erase_if(labels, [&](const AlarmLabel& label) { return is_held_out(label.header); });
    return labels;
}

std::vector<LabelledStrip> Corpus::short_strips() const {
    std::vector<LabelledStrip> strips;
    for (const fs::path& header : records("handheld", "atr")) {
        const auto marks = wfdb::read_annotations(fs::path(header).replace_extension("atr"), 1);
        const auto is = [&](std::string_view rhythm) {
            return std::ranges::count(marks, rhythm, &Annotation::text) > 0;
        };
        strips.push_back({header, is("(N") ? std::optional('N') : std::nullopt, is("(AFIB")});
    }
    if (lacks("resting")) return strips;
    const fs::path path = data_ / "resting" / "labels.csv";
    const std::string text = read_whole_file(path, 1 << 24);
    const std::vector<std::string_view> lines = split_words(text, "\r\n");
    for (size_t line = 1; line < lines.size(); ++line) {
        const std::vector<std::string_view> words = split_words(lines[line], ", ");
        if (words.size() < 2) throw InputError("{}: line {} is not a record and its rhythm", path.string(), line + 1);
        const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
        LabelledStrip strip{data_ / "resting" / fmt::format("{}.hea", words[0])};
        if (has("sinus") || has("af")) strip.is_af = has("af");
        if ((strip.is_af || has("flutter")) && !has("pvc") && !has("pac")) strip.only_class = 'N';
        if (!is_held_out(strip.header)) strips.push_back(std::move(strip));
    }
    return strips;
}

Strip LabelledStrip::load(const Models& models) const {
    Strip strip = load_strip(header, "");
    Reference& reference = strip.reference;
    for (const Beat& beat : strip.analyze({.leads_marked = 0, .models = &models})) {
        reference.beat_times_s.push_back(beat.time_s);
        reference.beat_labels += only_class.value_or('N');
    }
    reference.annotated = {0, strip.duration_s()};
    if (is_af == true) reference.atrial_fibrillation = {reference.annotated};
    return strip;
}

bool Corpus::lacks(std::string_view folder) const {
    std::error_code ignored;
    return std::ranges::count(optional_databases, folder) > 0 && !exists(data_ / folder, ignored);
}

bool Corpus::is_held_out(const fs::path& header) const {
    return held_out_ && fold_of(header, held_out_->folds) == held_out_->fold;
}

PatientSettings random_patient(Random& random) {
    const auto size = [&](double absent, double low, double high) {
        return random.chance(absent) ? 0 : random.uniform(low, high);
    };
    const RhythmInfo& rhythm = rhythms.at(random.below(rhythms.size()));
    PatientSettings settings{.rhythm = rhythm.rhythm, .rate_hz = 250, .seed = random.engine()()};
    const bool blocked = rhythm.rhythm >= Rhythm::block1 && rhythm.rhythm <= Rhythm::block3;
    settings.bpm = rhythm.bpm * std::exp(random.uniform(-0.35, blocked ? 0.2 : 0.55));
    settings.noise_mv = size(0.3, 0.002, 0.015);
    settings.breathing = size(0.2, 0, 3);
    settings.sizes = {size(0.05, 0.5, 2), size(0.2, 0.5, 2), size(0.2, 0.5, 2), random.uniform(0.5, 1.8),
                      size(0.4, 0.7, 2)};
    if (random.chance(0.15)) settings.sizes.t *= -1;
    if (random.chance(0.15)) settings.sizes.t *= 3;
    return settings;
}

}  // namespace tactus::fit
