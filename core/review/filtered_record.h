// A record as the monitor's display filters show it.
#pragma once

#include <list>
#include <mutex>

#include "core/filter/display_filter.h"
#include "core/record/record.h"

namespace tactus::review {

/// Its ECG channels are filtered, and the others are as they were. Several threads may read it if they may read the
/// original, which must outlive it.
class FilteredRecord : public Record {
public:
    FilteredRecord(Record& original, FilterChoice choice);

    FilterChoice choice() const { return choice_; }

private:
    struct Block {
        size_t channel;
        int64_t first;
        std::vector<float> values;
    };

    void read_within(size_t channel, int64_t first, std::span<double> out) override;
    const Block& block_at(size_t channel, int64_t sample);

    Record& original_;
    FilterChoice choice_;
    std::mutex mutex_;
    std::list<Block> blocks_;  ///< the last used first
};

}  // namespace tactus::review
