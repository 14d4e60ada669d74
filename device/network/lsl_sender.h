// Sends a bed's signals, beats and alarms out on Lab Streaming Layer.
#pragma once

#include <map>

#include "device/bed/bed.h"
#include "device/network/lsl_outlet.h"

namespace tactus {

/// A view of the bed, with a thread of its own. Each sample and beat is stamped with when it happened, not when it
/// was sent.
class LslSender {
public:
    static constexpr const char* help = "Send the signals, beats and alarms out on Lab Streaming Layer";

    /// The bed must outlive it. Throws InputError if liblsl is missing, or the network cannot be used.
    /// `tell` gets any later problem, on the sender's thread.
    LslSender(Bed& bed, const std::string& bed_name, std::function<void(std::string_view)> tell);

private:
    class Inbox;

    struct Stream {
        std::string name;
        std::optional<LslOutlet> outlet;
        std::map<int64_t, SampleTimes> times;  ///< of its last blocks, by their first samples
    };

    void run(const std::stop_token& stop);
    void forget_closed_sources();
    Stream& stream_of(const Delivery& delivery);
    void send_samples(const Delivery& delivery, double offset_s);
    void send_news(const BedSnapshot& snapshot, double offset_s);
    double lsl_offset_s() const;

    Bed& bed_;
    std::string bed_name_;
    std::function<void(std::string_view)> tell_;
    LslOutlet beats_;
    LslOutlet alarms_;
    std::map<std::shared_ptr<const StreamInfo>, Stream> streams_;
    std::shared_ptr<Inbox> inbox_;
    std::shared_ptr<Subscription> subscription_;
    std::jthread thread_;
};

}  // namespace tactus
