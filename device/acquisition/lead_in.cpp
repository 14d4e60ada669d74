#include "device/acquisition/lead_in.h"

namespace tactus {
namespace {

/// By the clock, or by the samples of a replay that is faster than life.
bool is_too_old(const DatedEntry& oldest, const DatedEntry& latest) {
    const auto& first = std::get<Delivery>(oldest.entry);
    const auto* last = std::get_if<Delivery>(&latest.entry);
    return latest.utc_s - oldest.utc_s > LeadIn::length_s ||
           (last && last->stream->source == first.stream->source &&
            last->times.first_s - first.times.first_s > LeadIn::length_s);
}

}  // namespace

void LeadIn::add(const DatedEntry& dated) {
    if (!is_enabled_) return before_.follow(dated.entry);
    kept_.push_back(dated);
    bytes_ += bytes_of(dated.entry);
    trim(&dated);
}

void LeadIn::forget(SourceId source) {
    before_.forget(source);
    std::erase_if(kept_, [&](const DatedEntry& dated) {
        const auto* delivery = std::get_if<Delivery>(&dated.entry);
        const auto* poll = std::get_if<ClockPoll>(&dated.entry);
        const bool is_its = (delivery && delivery->stream->source == source) || (poll && poll->source == source);
        if (is_its) bytes_ -= bytes_of(dated.entry);
        return is_its;
    });
    trim(nullptr);
}

void LeadIn::clear() {
    while (!kept_.empty()) drop_oldest();
}

std::vector<DatedEntry> LeadIn::entries() const {
    std::vector<DatedEntry> entries;
    for (RecordingEntry& entry : before_.entries()) entries.push_back({std::move(entry)});
    entries.insert(entries.end(), kept_.begin(), kept_.end());
    return entries;
}

void LeadIn::drop_oldest() {
    before_.follow(kept_.front().entry);
    bytes_ -= bytes_of(kept_.front().entry);
    kept_.pop_front();
}

void LeadIn::trim(const DatedEntry* latest) {
    while (!kept_.empty() && (!std::holds_alternative<Delivery>(kept_.front().entry) || bytes_ > most_bytes ||
                              (latest && is_too_old(kept_.front(), *latest))))
        drop_oldest();
}

}  // namespace tactus
