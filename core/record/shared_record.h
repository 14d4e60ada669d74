// Lets several threads read one record.
#pragma once

#include <mutex>

#include "core/record/record.h"

namespace tactus {

/// A record that several threads may read at once.
class SharedRecord : public Record {
public:
    explicit SharedRecord(std::unique_ptr<Record> own) : own_(std::move(own)) {
        info_ = own_->info();
        writes_every_sample_ = true;
    }

    std::span<const double> view(size_t channel) const override { return own_->view(channel); }

    /// While no other thread reads.
    Record& unshared() { return *own_; }

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        const std::scoped_lock lock(mutex_);
        own_->read(channel, first, out);
    }

    std::unique_ptr<Record> own_;
    std::mutex mutex_;
};

}  // namespace tactus
