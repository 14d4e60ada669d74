#include "device/protocol/hr/hr.h"

#include "device/protocol/bytes.h"
#include "device/protocol/reported_beats.h"

namespace tactus {
namespace {

enum Flag : uint8_t { wide_rate = 1, has_contact = 2, senses_contact = 4, has_energy = 8, has_rr = 16 };

constexpr double rr_counts_per_s = 1024;

class HeartRateDriver : public Driver {
public:
    explicit HeartRateDriver(const SourceSpec& /*spec*/) {}

    void connect(Host& /*host*/) override { beats_.restart(); }

    void receive(size_t /*endpoint*/, std::string_view packet, Host& host) override {
        const uint64_t flags = packet.empty() ? 0 : unsigned_at(packet, 0);
        const size_t rate_width = flags & wide_rate ? 2 : 1;
        size_t at = 1 + rate_width + (flags & has_energy ? 2 : 0);
        if (packet.size() < at) {
            ++report_.lost_packets;
            return count_unparsed(packet.size());
        }
        std::vector<double> rr;
        for (; (flags & has_rr) && at + 2 <= packet.size(); at += 2)
            rr.push_back(static_cast<double>(unsigned_at(packet, at, 2)));
        const bool off = (flags & senses_contact) && !(flags & has_contact);
        count_parsed(off);
        beats_.add(host, off ? missing_sample : static_cast<double>(unsigned_at(packet, 1, rate_width)), rr);
    }

    bool has_clock() const override { return false; }

private:
    ReportedBeats beats_{rr_counts_per_s / 1000};
};

class HeartRateEmulator : public Emulator {
public:
    HeartRateEmulator(const SourceSpec& /*spec*/, EmulatedSignal& signal) : Emulator(signal), counter_(signal) {}

    void advance(double now_s) override {
        while (clock_.has(1, now_s) && !signal_.has_ended_by(clock_.next_s())) {
            const auto [bpm, rr_s] = counter_.count_until(clock_.take());
            std::string packet =
                little_endian(senses_contact | (bpm ? has_contact : 0) | (rr_s.empty() ? 0 : has_rr), 1);
            packet += little_endian(converted(bpm.value_or(0), 0, 255), 1);
            for (const double rr : rr_s) packet += little_endian(converted(rr * rr_counts_per_s, 0, 65535), 2);
            send(packet);
        }
    }

private:
    EmulatedBeatCounter counter_;
    SampleClock clock_{1, 1};
};

}  // namespace

Protocol hr_protocol() {
    return {.name = "hr",
            .title = "Heart-rate strap",
            .address = link_address,
            .gatt = Gatt{"0000180d-0000-1000-8000-00805f9b34fb", {"00002a37-0000-1000-8000-00805f9b34fb"}},
            .patience_s = 10,
            .make_driver = driver_of<HeartRateDriver>,
            .make_emulator = emulator_of<HeartRateEmulator>};
}

}  // namespace tactus
