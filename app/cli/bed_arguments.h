// The arguments of `monitor` that describe its beds, whose order matters.
#pragma once

#include "app/cli/command.h"
#include "app/cli/recording_output.h"
#include "core/monitor/patient_conditions.h"
#include "device/protocol/source_spec.h"

namespace tactus::cli {

struct BedPlan {
    std::string name;
    std::vector<SourceSpec> sources;
    AlarmLimits limits;
    std::optional<RecordingOutput> output;
};

/// `--source`, `--out`, `--patient-type` and `--limit` belong to the last `--bed`, or before any to bed 1.
class BedArguments {
public:
    /// They point at this object.
    std::vector<Argument> arguments();

    /// Throws UsageError, or InputError if the stored devices are damaged.
    std::vector<BedPlan> plans() const;

private:
    struct Given {
        std::string name;
        std::vector<std::string> sources, limits, outs, patient_types;
    };

    Given& last();

    std::vector<Given> beds_;
    bool force_ = false;
};

}  // namespace tactus::cli
