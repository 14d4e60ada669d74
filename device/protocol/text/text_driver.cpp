#include "device/protocol/text/text_driver.h"

namespace tactus {
namespace {

constexpr std::string_view damaged_cause = "unreadable line";

/// A first line followed by this many lost ones is taken to be whole.
constexpr size_t most_lost_while_opening = 16;

/// The port may have opened in the middle of the first line's label. `Rate: 250` before `512` is a remark.
bool are_alike(const TextLine& first, const TextLine& second) {
    if (first.values.size() != second.values.size()) return false;
    if (first.labels.empty()) return second.labels.empty() || first.values.size() > 1;
    return !second.labels.empty() && second.labels[0].ends_with(first.labels[0]);
}

}  // namespace

void TextDriver::receive(size_t /*endpoint*/, std::string_view bytes, Host& host) {
    for (const char byte : bytes) {
        count_unparsed(1);
        if (byte != '\r' && byte != '\n') {
            if (line_.size() <= longest_line) line_ += byte;
            continue;
        }
        take(line_.size() > longest_line ? TextLine{TextLine::Kind::damaged} : parse_text_line(line_), host);
        line_.clear();
    }
}

void TextDriver::advance(Host& host) {
    if (columns_) columns_->advance(host, report_);
}

void TextDriver::disconnect(Host& host) {
    line_.clear();
    if (!columns_ && first_) open_stream(host);
    if (columns_) columns_->interrupt(host, report_);
}

void TextDriver::take(TextLine line, Host& host) {
    using enum TextLine::Kind;
    if (line.values.size() > most_columns) line = {damaged};
    if (highest_count_ && line.kind == samples) {
        const bool is_count =
            line.values.size() == 1 && line.labels.empty() && line.values[0] >= 0 && line.values[0] <= *highest_count_;
        if (!is_count) line = {damaged};
    }
    if (line.kind == lead_off) {
        count_parsed(true);
        lose_sample(lead_off_cause, host);
    } else if (line.kind == words) {
        if (!columns_ && !line.labels.empty()) header_ = std::move(line.labels);
    } else if (line.kind == damaged) {
        if (first_) lose_sample(damaged_cause, host);
    } else if (line.kind == samples && !columns_) {
        take_opening(std::move(line), host);
    } else if (line.kind == samples) {
        // Sketches print remarks such as "BPM: 72" between their samples.
        if (!line.labels.empty() && line.labels[0] != (first_->labels.empty() ? "" : first_->labels[0])) return;
        if (line.values.size() != first_->values.size()) return lose_sample(damaged_cause, host);
        count_parsed();
        columns_->add(std::move(line.values), host, report_);
    }
}

void TextDriver::take_opening(TextLine line, Host& host) {
    if (first_ && are_alike(*first_, line)) {
        first_->labels = line.labels;
        open_stream(host);
        return take(std::move(line), host);
    }
    first_ = std::move(line);
    lost_before_first_ += std::ssize(lost_after_first_);
    lost_after_first_.clear();
}

void TextDriver::open_stream(Host& host) {
    const size_t columns = first_->values.size();
    std::vector<std::string> names = first_->labels.empty() ? header_ : first_->labels;
    if (highest_count_ || names.size() != columns) names.assign(columns, {});
    columns_.emplace(model_, std::move(names), capture_samples_, looks_for_clock_);
    columns_->add_missing(lost_before_first_, lead_off_cause, host, report_);
    columns_->add(first_->values, host, report_);
    for (const std::string_view cause : lost_after_first_) columns_->add_missing(1, cause, host, report_);
}

void TextDriver::lose_sample(std::string_view cause, Host& host) {
    report_.lost_packets += cause == damaged_cause;
    if (columns_) return columns_->add_missing(1, cause, host, report_);
    if (!first_) {
        ++lost_before_first_;
        return;
    }
    lost_after_first_.push_back(cause);
    if (lost_after_first_.size() < most_lost_while_opening) return;
    if (cause == lead_off_cause) return open_stream(host);

    // A digit among the noise of a wrong baud rate is no sample.
    first_.reset();
    lost_after_first_.clear();
}

}  // namespace tactus
