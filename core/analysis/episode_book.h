// A record's events, kept so that spans can be cut out of them and added to them.
#pragma once

#include <map>
#include <vector>

#include "core/signal/channel.h"
#include "core/signal/event.h"

namespace tactus {

/// Events of one kind do not overlap.
class EpisodeBook {
public:
    explicit EpisodeBook(std::span<const Event> events);

    /// Those that reach into the span by more than a moment, in order.
    std::vector<Event> overlapping(EventKind kind, TimeSpan span) const;

    void remove(const Event& event);

    /// What is left of an event on either side stays if it is longer than `least_s`.
    void cut(EventKind kind, TimeSpan span, double least_s);

    /// It becomes one with those that it overlaps, and with `joins` also with those that it only touches.
    void add(EventKind kind, TimeSpan span, bool joins = false);

    /// Those that lie within the span.
    void confirm(EventKind kind, TimeSpan span);

    /// In the order in which they start.
    std::vector<Event> events() const;

    /// By kind, and then by time.
    std::vector<Event> confirmed() const;

private:
    struct Entry {
        Event event;
        bool is_confirmed = false;
    };

    std::map<std::pair<EventKind, double>, Entry> entries_;
};

}  // namespace tactus
