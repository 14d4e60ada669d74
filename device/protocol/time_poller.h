// Schedules the time polls of one node.
#pragma once

#include "device/protocol/driver.h"

namespace tactus {

/// Asks a node for its time four times a second, one question at a time, and gives up on an answer after a second.
class TimePoller {
public:
    /// The number to send, if a poll is due.
    std::optional<int> ask(double now_s) {
        if (now_s - sent_s_ < (waiting_ ? 1 : 0.25)) return std::nullopt;
        sent_s_ = now_s;
        waiting_ = true;
        return sequence_ = (sequence_ + 1) % 8;
    }

    /// An answer to an earlier poll, or a second one, is dropped.
    void take_answer(int sequence, int64_t ticks, Host& host) {
        if (!waiting_ || sequence != sequence_) return;
        waiting_ = false;
        host.polled({sent_s_, ticks, host.now_s()});
    }

private:
    double sent_s_ = 0;
    bool waiting_ = false;
    int sequence_ = 0;
};

}  // namespace tactus
