// Decodes the PIC-6116 sampler's binary stream.
#pragma once

#include "device/protocol/driver.h"

namespace tactus {

/// The sampler's two bytes a sample, with no mark between samples. High bytes are 0 to 3, which shows the alignment.
/// That leaves open whether a low byte belongs to the high byte before it or after it; the smoother reading wins.
class PicBinaryDecoder : public Driver {
public:
    enum class Order { detect, little, big };

    PicBinaryDecoder(const Channel& channel, Order order) : stream_({channel}), order_(order) {}

    void connect(Host& host) override;
    void receive(size_t endpoint, std::string_view bytes, Host& host) override;
    void disconnect(Host& host) override;
    size_t held_bytes() const override { return bytes_.size() + 2 * undecided_.size(); }

private:
    struct Readings {
        double little;
        double big;
    };

    bool is_high(size_t at) const { return static_cast<uint8_t>(bytes_[at]) <= 3; }
    void decode(Host& host);
    void take(Readings readings, Host& host);
    void release(Host& host);

    LazyStream stream_;
    Order order_;
    std::string bytes_;  ///< starts with the byte before the next low byte
    bool aligned_ = false;
    bool started_ = false;
    int64_t skipped_ = 0;
    int64_t samples_ = 0;
    std::vector<Readings> undecided_;
    std::optional<Readings> last_;
    double evidence_for_little_ = 0;
};

}  // namespace tactus
