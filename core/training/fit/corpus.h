// The records to fit on, and their split into folds by patient.
#pragma once

#include "core/base/random.h"
#include "core/training/fit/strip.h"
#include "core/training/score/alarm_labels.h"

namespace tactus::fit {

/// Which of `folds` groups a record's patient is in. Records of one patient are in one group, across databases too.
size_t fold_of(const std::filesystem::path& header, size_t folds);

/// The public databases to learn from, less the patients held out.
class Corpus {
public:
    struct HeldOut {
        size_t fold;
        size_t folds;
    };

    Corpus(std::filesystem::path data, std::optional<HeldOut> held_out);

    std::vector<std::filesystem::path> records(std::string_view folder, std::string_view annotator) const;

    std::vector<AlarmLabel> alarms() const;

    /// Recordings of electrode motion and of muscle, each scaled to an rms of 1 above 1 Hz.
    const std::vector<std::vector<double>>& noises() const { return noises_; }
    double noise_rate_hz() const { return noise_rate_hz_; }

private:
    bool is_held_out(const std::filesystem::path& header) const;
    void add_noise(const std::vector<double>& recorded, double cutoff_hz);

    std::filesystem::path data_;
    std::optional<HeldOut> held_out_;
    std::vector<std::vector<double>> noises_;
    double noise_rate_hz_ = 0;
};

/// Any rhythm, with its rate and the sizes of its waves drawn at random.
PatientSettings random_patient(Random& random);

}  // namespace tactus::fit
