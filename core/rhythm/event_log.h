// Turns the detectors' verdicts into events that start and end.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/signal/channel.h"
#include "core/signal/event.h"

namespace tactus::rhythm {

/// What is running. Events of one kind never overlap.
class EventLog {
public:
    bool has(EventKind kind) const { return running_[index(kind)].has_value(); }
    double ended_s(EventKind kind) const { return ended_s_[index(kind)]; }

    /// `since_s` is when the change, if this is one, took place.
    void set(EventKind kind, bool is_running, double since_s) {
        std::optional<Event>& event = running_[index(kind)];
        if (is_running == event.has_value()) return;
        if (is_running) {
            event = Event{kind, std::max(since_s, ended_s(kind)), std::nullopt, arrived_s};
            changes_.push_back(*event);
            return;
        }
        event->end_s = ended_s_[index(kind)] = std::max(since_s, event->start_s);
        changes_.push_back(*std::exchange(event, std::nullopt));
    }

    /// One that is over by the time it is recognized.
    void add(EventKind kind, TimeSpan span) {
        set(kind, true, span.start_s);
        set(kind, false, span.end_s);
    }

    void end_all(double at_s) {
        for (size_t i = 0; i < running_.size(); ++i) set(static_cast<EventKind>(i), false, at_s);
    }

    std::vector<Event> take_changes() { return std::exchange(changes_, {}); }

    double arrived_s = 0;

private:
    static size_t index(EventKind kind) { return static_cast<size_t>(kind); }

    std::array<std::optional<Event>, event_names.size()> running_;
    std::array<double, event_names.size()> ended_s_{};
    std::vector<Event> changes_;
};

}  // namespace tactus::rhythm
