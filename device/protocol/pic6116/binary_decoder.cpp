#include "device/protocol/pic6116/binary_decoder.h"

#include <algorithm>
#include <utility>

namespace tactus {
namespace {

/// So many high bytes in step settle the alignment.
constexpr size_t highs_to_align = 5;

/// The first samples wait this long for the order to show.
constexpr int64_t samples_to_decide = 512;

/// The wrong order jumps by about 256 at each crossing of a multiple of that.
constexpr double decisive_evidence = 3000;

}  // namespace

void PicBinaryDecoder::connect(Host& /*host*/) {
    bytes_.clear();
    aligned_ = started_ = false;
    skipped_ = 0;
    last_.reset();
}

void PicBinaryDecoder::receive(size_t /*endpoint*/, std::string_view bytes, Host& host) {
    for (const char byte : bytes) {
        bytes_ += byte;
        decode(host);
    }
}

void PicBinaryDecoder::decode(Host& host) {
    if (!started_) {
        if (bytes_.size() < 2 * highs_to_align) return;
        started_ = true;
        size_t odd_highs = 0;
        size_t even_highs = 0;
        for (size_t at = 0; at < bytes_.size(); ++at) (at % 2 ? odd_highs : even_highs) += is_high(at);

        // A port mostly opens between two samples, so the first byte hints at the order.
        const bool low_first = odd_highs == highs_to_align && (even_highs < odd_highs || order_ == Order::little);
        if (low_first) bytes_.insert(0, 1, bytes_[1]);
        if (samples_ == 0) evidence_for_little_ = low_first ? 200 : -200;
    }
    while (bytes_.size() >= (aligned_ ? 3 : 2 * highs_to_align - 1)) {
        bool in_step = true;
        for (size_t high = 0; high < (aligned_ ? 2 : highs_to_align); ++high) in_step = in_step && is_high(2 * high);
        if (!in_step) {
            report_.lost_packets += std::exchange(aligned_, false);
            ++skipped_;
            count_unparsed(1);
            bytes_.erase(0, 1);
            continue;
        }
        aligned_ = true;
        if (const int64_t skipped = std::exchange(skipped_, 0); skipped > 0 && last_) {
            release(host);
            stream_.add_missing(host, (skipped + 1) / 2, lost_packet_cause);
        }
        const double low = static_cast<uint8_t>(bytes_[1]);
        take({256.0 * bytes_[2] + low, 256.0 * bytes_[0] + low}, host);
        bytes_.erase(0, 2);
    }
}

void PicBinaryDecoder::take(Readings readings, Host& host) {
    count_parsed();
    if (last_) evidence_for_little_ += std::abs(readings.big - last_->big) - std::abs(readings.little - last_->little);
    evidence_for_little_ = std::clamp(evidence_for_little_, -4 * decisive_evidence, 4 * decisive_evidence);
    last_ = readings;
    undecided_.push_back(readings);
    if (++samples_ >= samples_to_decide || order_ != Order::detect ||
        std::abs(evidence_for_little_) > decisive_evidence) {
        release(host);
    }
}

void PicBinaryDecoder::release(Host& host) {
    const bool little = order_ == Order::detect ? evidence_for_little_ > 0 : order_ == Order::little;
    for (const Readings& readings : std::exchange(undecided_, {}))
        stream_.add(host, little ? readings.little : readings.big);
}

void PicBinaryDecoder::disconnect(Host& host) {
    // With the high byte first, the last sample is whole without the byte after it.
    const bool big = order_ == Order::detect ? evidence_for_little_ <= 0 : order_ == Order::big;
    if (aligned_ && big && bytes_.size() == 2) {
        const double value = 256.0 * bytes_[0] + static_cast<uint8_t>(bytes_[1]);
        undecided_.push_back({value, value});
    }
    release(host);
    connect(host);
}

}  // namespace tactus
