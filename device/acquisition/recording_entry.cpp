#include "device/acquisition/recording_entry.h"

namespace tactus {
namespace {

/// Five minutes.
constexpr size_t polls_kept = 1200;

/// A vector and its allocation, which outweigh the samples of a short block.
constexpr size_t bytes_per_channel = 48;

/// An alarm's note is "TITLE" or "TITLE: DETAIL".
std::string_view alarm_title(const Note& note) {
    return std::string_view(note.text).substr(0, note.text.find(':'));
}

}  // namespace

size_t bytes_of(const RecordingEntry& entry) {
    size_t bytes = sizeof(entry);
    if (const auto* delivery = std::get_if<Delivery>(&entry)) {
        for (const auto& counts : delivery->block.counts) bytes += bytes_per_channel + sizeof(double) * counts.size();
    }
    return bytes;
}

void RecordingPrologue::follow(const RecordingEntry& entry) {
    if (const auto* note = std::get_if<Note>(&entry)) follow_note(*note);
    if (const auto* lag = std::get_if<SourceLag>(&entry)) clocks_[lag->source].lag_s = lag->lag_s;
    if (const auto* poll = std::get_if<ClockPoll>(&entry)) {
        std::deque<ClockPoll>& polls = clocks_[poll->source].polls;
        polls.push_back(*poll);
        if (polls.size() > polls_kept) polls.pop_front();
    }
}

void RecordingPrologue::follow_note(const Note& note) {
    if (note.kind == "patient" || note.kind == "note" || note.kind == "phase") {
        std::erase_if(notes_, [&](const Note& kept) { return kept.kind == note.kind; });
        if (!note.text.empty()) notes_.push_back(note);
    }
    if (note.kind == "alarm" || note.kind == "alarm-end") {
        std::erase_if(notes_, [&](const Note& kept) {
            return kept.kind.starts_with("alarm") && alarm_title(kept) == alarm_title(note);
        });
    }
    if (note.kind == "alarm" || note.kind == "alarm-unknown") notes_.push_back(note);
}

std::vector<RecordingEntry> RecordingPrologue::entries() const {
    std::vector<RecordingEntry> entries(notes_.begin(), notes_.end());
    for (const auto& [source, clock] : clocks_) {
        entries.insert(entries.end(), clock.polls.begin(), clock.polls.end());
        entries.emplace_back(SourceLag{source, clock.lag_s});
    }
    return entries;
}

}  // namespace tactus
