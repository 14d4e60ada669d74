// The records to fit on, and their split into folds by patient.
#pragma once

#include "core/base/random.h"
#include "core/training/fit/strip.h"
#include "core/training/score/alarm_labels.h"

namespace tactus::fit {

/// Which of `folds` groups a record's patient is in. Records of one patient are in one group, across databases too.
size_t fold_of(const std::filesystem::path& header, size_t folds);

/// A short record that is labelled as a whole.
struct LabelledStrip {
    std::filesystem::path header;
    std::optional<char> only_class;  ///< where the label leaves one class for all its beats
    std::optional<bool> is_af;

    /// Its beats are those that `models` find.
    Strip load(const Models& models) const;
};

/// The databases that the first release did not fit on. A folder without them still serves.
inline constexpr std::array<std::string_view, 3> optional_databases{"svdb", "intervals", "resting"};

/// The public databases to learn from, less the patients held out.
class Corpus {
public:
    struct HeldOut {
        size_t fold;
        size_t folds;
    };

    Corpus(std::filesystem::path data, std::optional<HeldOut> held_out, double effort = 1);

    /// How many examples to make or to show, of the number that a full fit takes.
    size_t scaled(size_t count) const { return static_cast<size_t>(std::ceil(effort_ * static_cast<double>(count))); }

    std::vector<std::filesystem::path> records(std::string_view folder, std::string_view annotator) const;

    std::vector<AlarmLabel> alarms() const;

    /// The handheld strips and the resting ECGs.
    std::vector<LabelledStrip> short_strips() const;

    /// Recordings of electrode motion and of muscle, each scaled to an rms of 1 above 1 Hz.
    const std::vector<std::vector<double>>& noises() const { return noises_; }
    double noise_rate_hz() const { return noise_rate_hz_; }

private:
    bool is_held_out(const std::filesystem::path& header) const;
    bool lacks(std::string_view folder) const;
    void add_noise(const std::vector<double>& recorded, double cutoff_hz);

    std::filesystem::path data_;
    std::optional<HeldOut> held_out_;
    double effort_;
    std::vector<std::vector<double>> noises_;
    double noise_rate_hz_ = 0;
};

/// Any rhythm, with its rate and the sizes of its waves drawn at random.
PatientSettings random_patient(Random& random);

}  // namespace tactus::fit
