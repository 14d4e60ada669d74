// Runs a protocol's emulator behind a link with chosen faults.
#pragma once

#include <deque>
#include <functional>

#include "core/base/random.h"
#include "device/emulation/played_signal.h"

namespace tactus {

/// What a bad link does to what a device sends. Delays are the only harm done to what it receives.
struct LinkFaults {
    double drop = 0;            ///< the chance that a byte is lost; for a BLE sensor, a packet
    double corrupt = 0;         ///< the chance that a byte has a bit flipped
    double bunch_s = 0;         ///< bytes are held, and delivered this often
    double stall_s = 0;         ///< they are held for this long, after each ten seconds of flow
    double delay_s = 0;         ///< each way, at least
    double jitter_s = 0;        ///< the mean of a further, random delay each way
    double return_delay_s = 0;  ///< on the way to the host alone
    double bits_per_s = 0;      ///< towards the host, at ten a byte; 0 for no limit
};

struct EmulationOptions {
    std::string lead;  ///< the one channel to measure
    double speed = 1;  ///< of time itself, for tests that cannot wait
    LinkFaults faults;
    double turn_every_s = 0;  ///< devices that share a world are turned together, this often
    std::function<double()> world_s;
};

/// A device that exists only in software, with no port of its own. Its `fast` setting makes its clock run fast.
class EmulatedDevice {
public:
    EmulatedDevice(const SourceSpec& device, SourceSpec signal, const EmulationOptions& options = {});

    /// What reaches the host by this time. Time starts at 0.
    std::vector<Packet> advance(double now_s);
    void receive(std::string_view bytes, double now_s);
    void lose_link() { emulator_->lose_link(); }
    bool has_finished(double now_s) {
        return is_stopping_.empty() && held_.empty() && emulator_->has_finished(now_s * pace_);
    }

    /// How long the link still needs for what it has been given.
    double backlog_s(double now_s) const { return std::max(busy_until_s_ - now_s, 0.0); }

    const SourceSpec& spec() const { return spec_; }

    /// The source that reads this device at an address.
    std::string source_at(std::string_view address) const;

private:
    struct Delayed {
        double due_s;
        Packet packet;
    };

    void run_until(double time_s);
    double delay_s();
    void damage(Packet& packet);

    SourceSpec spec_;
    EmulationOptions options_;
    double pace_;
    PlayedSignal signal_;
    std::unique_ptr<Emulator> emulator_;
    Random random_{1};
    std::optional<double> switched_on_s_;
    std::deque<Delayed> arriving_;
    std::deque<Delayed> is_stopping_;
    std::vector<Packet> held_;
    double busy_until_s_ = 0;
    double reached_s_ = 0;
    double delivered_s_ = 0;
};

}  // namespace tactus
