#include "core/analysis/episode_book.h"

namespace tactus {
namespace {

constexpr double moment_s = 0.001;

/// Another analysis may time an episode's ends this differently.
constexpr double same_end_s = 0.3;

}  // namespace

EpisodeBook::EpisodeBook(std::span<const Event> events) {
    for (const Event& event : events) entries_[{event.kind, event.start_s}] = {event};
}

std::vector<Event> EpisodeBook::overlapping(EventKind kind, TimeSpan span) const {
    std::vector<Event> found;
    auto entry = entries_.lower_bound({kind, span.start_s});
    if (entry != entries_.begin()) --entry;
    for (; entry != entries_.end() && entry->first < std::pair(kind, span.end_s - moment_s); ++entry) {
        const Event& event = entry->second.event;
        if (event.kind == kind && event.end_s > span.start_s + moment_s) found.push_back(event);
    }
    return found;
}

void EpisodeBook::remove(const Event& event) {
    entries_.erase({event.kind, event.start_s});
}

void EpisodeBook::cut(EventKind kind, TimeSpan span, double least_s) {
    for (const Event& event : overlapping(kind, span)) {
        remove(event);
        if (span.start_s - event.start_s > least_s) add(kind, {event.start_s, span.start_s});
        if (*event.end_s - span.end_s > least_s) add(kind, {span.end_s, *event.end_s});
    }
}

void EpisodeBook::add(EventKind kind, TimeSpan span, bool joins) {
    const double reach_s = joins ? 2 * moment_s : 0;
    for (const Event& event : overlapping(kind, {span.start_s - reach_s, span.end_s + reach_s})) {
        span = {std::min(span.start_s, event.start_s), std::max(span.end_s, *event.end_s)};
        remove(event);
    }
    if (span.end_s > span.start_s) entries_[{kind, span.start_s}] = {{kind, span.start_s, span.end_s, span.end_s}};
}

void EpisodeBook::confirm(EventKind kind, TimeSpan span) {
    for (const Event& event : overlapping(kind, span)) {
        if (event.start_s > span.start_s - same_end_s && event.end_s < span.end_s + same_end_s)
            entries_[{kind, event.start_s}].is_confirmed = true;
    }
}

std::vector<Event> EpisodeBook::events() const {
    std::vector<Event> events;
    events.reserve(entries_.size());
    for (const auto& [place, entry] : entries_) events.push_back(entry.event);
    std::ranges::stable_sort(events, {}, &Event::start_s);
    return events;
}

std::vector<Event> EpisodeBook::confirmed() const {
    std::vector<Event> events;
    for (const auto& [place, entry] : entries_) {
        if (entry.is_confirmed) events.push_back(entry.event);
    }
    return events;
}

}  // namespace tactus
