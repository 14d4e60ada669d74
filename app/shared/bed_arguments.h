// The arguments of `tactus` and `monitor` that describe their beds, whose order matters.
#pragma once

#include "app/shared/argument.h"
#include "app/shared/recording_output.h"
#include "core/monitor/alarm_limits.h"
#include "core/monitor/phases.h"
#include "device/protocol/source_spec.h"

namespace tactus {
class Bed;
}

namespace tactus::cli {

struct BedPlan {
    std::string name;
    bool is_named = false;  ///< by `--bed`
    std::vector<SourceSpec> sources;
    AlarmLimits limits;
    std::optional<RecordingOutput> output;
    std::string subject;
    std::vector<Phase> phases;

    /// Sets the bed up, starts its recording and opens its sources. `all_sources` are those of every bed, whose files
    /// no recording may replace.
    void start(Bed& bed, const std::vector<SourceSpec>& all_sources) const;
};

std::vector<SourceSpec> sources_in(std::span<const BedPlan> plans);

/// All but `--force` belong to the last `--bed`, or before any to bed 1.
class BedArguments {
public:
    /// They point at this object.
    std::vector<Argument> arguments();

    /// Throws UsageError, or InputError if the stored devices are damaged. A window can choose its sources later.
    std::vector<BedPlan> plans(bool needs_sources) const;

    bool is_empty() const { return beds_.empty(); }

    /// The `--out` files of all beds.
    std::vector<std::string> outputs() const;
    bool may_replace() const { return force_; }

private:
    struct Given {
        std::optional<std::string> name;
        std::vector<std::string> sources, limits, outs, patient_types, subjects, protocols;
    };

    Given& last();

    std::vector<Given> beds_;
    bool force_ = false;
};

}  // namespace tactus::cli
