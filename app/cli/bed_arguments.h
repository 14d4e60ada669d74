// The arguments of `monitor` that describe its beds, whose order matters.
#pragma once

#include "app/cli/command.h"
#include "app/cli/recording_output.h"
#include "core/monitor/alarm_limits.h"
#include "core/monitor/phases.h"
#include "device/protocol/source_spec.h"

namespace tactus::cli {

struct BedPlan {
    std::string name;
    std::vector<SourceSpec> sources;
    AlarmLimits limits;
    std::optional<RecordingOutput> output;
    std::string subject;
    std::vector<Phase> phases;
};

/// All but `--force` belong to the last `--bed`, or before any to bed 1.
class BedArguments {
public:
    /// They point at this object.
    std::vector<Argument> arguments();

    /// Throws UsageError, or InputError if the stored devices are damaged.
    std::vector<BedPlan> plans() const;

    /// The `--out` files of all beds.
    std::vector<std::string> outputs() const;
    bool may_replace() const { return force_; }

private:
    struct Given {
        std::string name;
        std::vector<std::string> sources, limits, outs, patient_types, subjects, protocols;
    };

    Given& last();

    std::vector<Given> beds_;
    bool force_ = false;
};

}  // namespace tactus::cli
