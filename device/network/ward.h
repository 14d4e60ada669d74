// Several beds as one view sees them, and which of their alarms is to sound.
#pragma once

#include <set>

#include "device/network/bed_report.h"
#include "device/network/waves.h"

namespace tactus {

struct WardState {
    struct Named {
        const BedReport* bed;
        const WardAlarm* alarm;
    };

    /// Those that nobody has acknowledged come first; then by priority, and those that still run.
    std::vector<Named> alarms_by_urgency() const;

    std::vector<BedReport> beds;
    BedReport own;  ///< it has no name, and holds the alarms that are about no one bed
    std::optional<Priority> sounding;
    double silence_left_s = 0;
};

/// Any thread may call it, and no call waits for the network.
class Ward {
public:
    virtual ~Ward() = default;

    WardState look();

    /// What has come since the cursor, which it moves on.
    virtual std::vector<WaveStore::News> read_waves(const std::string& bed, WaveCursor& cursor) = 0;

    /// The alarms in that report, as far as the bed allows.
    virtual void acknowledge(const BedReport& seen) = 0;

    /// Stops this view's tones for two minutes, or until a new high alarm. The beds are not told.
    void toggle_silence();

protected:
    /// The beds, and the ward's own alarms.
    virtual WardState collect() = 0;

private:
    using AlarmKey = std::tuple<std::string, std::string, std::string, int64_t>;

    std::mutex mutex_;
    double silent_until_s_ = 0;
    std::set<AlarmKey> high_alarms_;
};

}  // namespace tactus
