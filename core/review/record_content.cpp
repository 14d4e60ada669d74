#include "core/review/record_content.h"

#include <sys/stat.h>

#include <numeric>

namespace tactus::review {
namespace {

/// Unlike the time of modification, the time of a change cannot be set back.
Digest changes_of(const RecordInfo& info) {
    Hasher hasher;
    for (const std::filesystem::path& file : info.files) {
        struct stat status {};
        hasher.add(stat(file.c_str(), &status));
        hasher.add(status.st_ino, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
    }
    return hasher.digest();
}

void add_clock(Hasher& hasher, const Curve* clock) {
    hasher.add(clock ? clock->knots().size() : 0);
    if (!clock || clock->knots().empty()) return;
    for (const auto& [sample, time_s] : clock->knots()) hasher.add(sample, time_s);

    // This stands for its slope beyond the knots.
    hasher.add(clock->at(-most_samples));
}

}  // namespace

ContentHasher::ContentHasher(const RecordInfo& info) : file_changes_(changes_of(info)) {
    hasher_.add(info.channels.size(), info.leads_off.size(), info.annotations.size());
    for (size_t i = 0; i < info.channels.size(); ++i) {
        // Members are bound by place here, so that a new one does not compile until it is hashed too.
        const auto& [name, unit, rate_hz, counts_per_unit, zero_count, stated_kind] = info.channels[i];
        hasher_.add_text(name);
        hasher_.add_text(unit);
        hasher_.add(rate_hz, counts_per_unit, zero_count, stated_kind.has_value(), info.channels[i].kind());
        hasher_.add(info.samples[i]);
        add_clock(hasher_, info.other_clock(i));
    }
    for (const auto& [start_s, end_s] : info.leads_off) hasher_.add(start_s, end_s);
    for (const auto& [time_s, symbol, text, duration_s] : info.annotations) {
        hasher_.add(time_s, symbol, duration_s);
        hasher_.add_text(text);
    }
}

RecordContent content_of(Record& record, const Progress& progress) {
    const RecordInfo& info = record.info();
    const double total = std::accumulate(info.samples.begin(), info.samples.end(), 0.0);
    ContentHasher hasher(info);
    double done = 0;
    for (size_t channel = 0; channel < info.channels.size(); ++channel) {
        for_each_piece(record, channel, [&](int64_t /*first*/, std::span<const double> samples) {
            hasher.add(samples);
            done += static_cast<double>(samples.size());
            if (progress && !progress(done / total)) throw Cancelled();
        });
    }
    return hasher.content();
}

}  // namespace tactus::review
