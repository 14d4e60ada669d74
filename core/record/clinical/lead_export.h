// A record's ECG leads as whole counts at one rate, which is what DICOM and HL7 aECG hold.
#pragma once

#include <functional>

#include "core/record/formats.h"
#include "core/record/value_range.h"

namespace tactus::clinical {

struct ExportedLead {
    size_t channel = 0;
    std::string name;
    bool is_calibrated = false;  ///< step and origin are in µV, and else in the channel's own unit
    double step = 1;
    double origin = 0;
    Outliers outliers;
    int64_t missing = 0;
};

class LeadExport {
public:
    static constexpr int32_t no_count = std::numeric_limits<int32_t>::min();

    /// Reads no samples. Throws InputError if the record has no ECG.
    LeadExport(Record& record, std::filesystem::path path, std::string_view format);

    double rate_hz() const { return rate_hz_; }
    int64_t samples() const { return samples_; }
    const std::vector<ExportedLead>& leads() const { return leads_; }

    /// Throws InputError, with advice, if all leads together have more samples.
    void check_size(int64_t most_in_all) const;

    /// Keeps a lead's values exactly where they are whole steps that fit between ±`largest_count`. Otherwise its range
    /// is spread over those counts.
    void choose_scales(int32_t largest_count);

    /// Calls visit(sample, count) for each sample of a lead, with `no_count` for a missing one.
    void for_each_count(size_t lead, const std::function<void(int64_t, int32_t)>& visit);

    /// What was left out or changed. `missing_as` says how missing samples were written.
    Warnings warnings(std::string_view missing_as) const;

private:
    void for_each_value(const ExportedLead& lead, const std::function<void(int64_t, double)>& visit);
    void choose_scale(ExportedLead& lead);
    double factor(const ExportedLead& lead) const;

    Record& record_;
    std::filesystem::path path_;
    std::string_view format_;
    std::vector<ExportedLead> leads_;
    double rate_hz_ = 0;
    int64_t samples_ = 0;
    double largest_count_ = 0;
    Warnings warnings_;
};

/// A version 4 UUID, to name an export by.
std::array<uint64_t, 2> random_uuid();

}  // namespace tactus::clinical
