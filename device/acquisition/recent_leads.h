// Keeps the last seconds of the raw leads, from which a resting ECG can be taken at any moment.
#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "core/record/record.h"
#include "device/acquisition/delivery.h"

namespace tactus {

/// May be used from any thread.
class RecentLeads : public DeliverySink {
public:
    void add(const Delivery& delivery) override;
    void clear();

    /// Ten seconds of the source's stream that has the most standard leads. Null until it has run that long.
    std::unique_ptr<MemoryRecord> take(SourceId source, RecordInfo info) const;

private:
    struct Kept {
        std::shared_ptr<const StreamInfo> stream;
        size_t standard_leads = 0;
        double rate_hz = 0;
        std::deque<Block> blocks;
    };

    mutable std::mutex mutex_;
    std::map<SourceId, Kept> kept_;
};

}  // namespace tactus
