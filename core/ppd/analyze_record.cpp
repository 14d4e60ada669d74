#include "core/ppd/analyze_record.h"

#include "core/signal/input_error.h"
#include "core/signal/text.h"

namespace tactus {
namespace {

constexpr double live_block_s = 0.04;

/// Hands out a channel in blocks of any length, while reading it in long ones.
class BlockReader {
public:
    BlockReader(Record& record, size_t channel) : record_(record), channel_(channel) {}

    void read_until(double time_s, std::vector<double>& out) {
        const double rate_hz = record_.info().channels[channel_].rate_hz;
        const int64_t end = std::llround(time_s * rate_hz);
        if (end > buffer_first_ + std::ssize(buffer_)) {
            buffer_first_ = next_;
            buffer_.resize(std::max<int64_t>(end - next_, std::llround(offline_block_s * rate_hz)));
            record_.read_aligned(channel_, rate_hz, next_, buffer_);
        }
        out.assign(buffer_.begin() + (next_ - buffer_first_), buffer_.begin() + (end - buffer_first_));
        next_ = end;
    }

private:
    Record& record_;
    size_t channel_;
    std::vector<double> buffer_;
    int64_t buffer_first_ = 0;
    int64_t next_ = 0;
};

}  // namespace

std::vector<size_t> leads_to_analyze(const RecordInfo& info, std::string_view choice) {
    std::vector<size_t> leads = choose_leads(info.channels, choice, info.origin);
    const Channel& first = info.channels[leads[0]];
    std::erase_if(leads, [&](size_t lead) { return !has_usable_rate(info.channels[lead]); });
    if (leads.empty()) {
        throw InputError("{}: '{}' has {:.4g} samples a second, too {} for a heartbeat; analysis needs {} to {}",
                         info.origin, excerpt(first.name), first.rate_hz,
                         first.rate_hz < lowest_ecg_rate_hz ? "few" : "many", lowest_ecg_rate_hz, highest_ecg_rate_hz);
    }
    leads.resize(std::min(leads.size(), ppd::most_leads));
    return leads;
}

void analyze_record(Record& record, std::span<const size_t> leads, const AnalyzerOptions& options,
                    const std::function<void(const Findings&)>& deliver) {
    std::vector<Channel> channels;
    std::vector<BlockReader> readers;
    for (const size_t lead : leads) {
        channels.push_back(record.info().channels.at(lead));
        readers.emplace_back(record, lead);
    }
    const auto renumber_and_deliver = [&](Findings findings) {
        for (Beat& beat : findings.beats) {
            for (Waves& waves : beat.waves) waves.lead = leads[waves.lead];
        }
        deliver(findings);
    };

    Analyzer analyzer(channels, options);
    const double duration_s = record.info().duration_s();
    const double block_s = options.lookahead == Lookahead::live ? live_block_s : offline_block_s;
    std::vector<std::vector<double>> block(leads.size());
    for (int64_t done = 0; static_cast<double>(done) * block_s < duration_s; ++done) {
        const double end_s = std::min(static_cast<double>(done + 1) * block_s, duration_s);
        for (size_t i = 0; i < readers.size(); ++i) readers[i].read_until(end_s, block[i]);
        renumber_and_deliver(analyzer.push(block));
    }
    renumber_and_deliver(analyzer.finish());
}

std::vector<Beat> find_beats(Record& record, std::span<const size_t> leads, const AnalyzerOptions& options) {
    std::vector<Beat> beats;
    analyze_record(record, leads, options, [&](const Findings& findings) {
        beats.insert(beats.end(), findings.beats.begin(), findings.beats.end());
    });
    return beats;
}

std::vector<Event> find_events(Record& record, std::span<const size_t> leads, AnalyzerOptions options) {
    options.leads_marked = leads.size();
    options.names_rhythm = true;
    std::vector<Event> events;
    analyze_record(record, leads, options, [&](const Findings& findings) {
        events.insert(events.end(), findings.events.begin(), findings.events.end());
    });
    settle_events(events, record.info());
    return events;
}

void settle_events(std::vector<Event>& events, const RecordInfo& info) {
    std::erase_if(events, [](const Event& event) { return !(event.end_s > event.start_s); });

    // To the analysis, all that is missing is a gap.
    for (Event& event : events) {
        const auto overlaps = [&](const TimeSpan& off) { return off.contains((event.start_s + *event.end_s) / 2); };
        if (event.kind == EventKind::gap && std::ranges::any_of(info.leads_off, overlaps))
            event.kind = EventKind::lead_off;
    }
    std::ranges::stable_sort(events, {}, &Event::start_s);
}

}  // namespace tactus
