// Feeds an emulator from the simulator or a record.
#pragma once

#include <deque>

#include "device/protocol/source_spec.h"

namespace tactus {

/// A simulated patient or a record, as a device sees it whose clock may be off.
class PlayedSignal : public EmulatedSignal, Host {
public:
    /// Keeps the channel that `lead` names; or else all those of the first stream, with lead II first if
    /// `one_lead_matters`.
    PlayedSignal(const SourceSpec& source, std::string_view lead, bool one_lead_matters, double clock_speed);

    const std::vector<Channel>& channels() const override { return channels_; }
    double at(size_t channel, double time_s) override;
    bool has_ended_by(double time_s) override;
    double normalized(size_t channel, double time_s) override;
    Motion motion(double time_s) override;

    /// The device is turned at each multiple of `every_s` on a clock that read `start_s` when it was switched on.
    void turn(double every_s, double start_s) { turns_ = {every_s, start_s}; }

private:
    size_t open_stream(std::vector<Channel> channels, int64_t capture_samples) override;
    void add(size_t stream, std::span<const double> frame) override;
    void add_missing(size_t stream, int64_t count, std::string_view cause) override;
    double now_s() const override { return played_s_; }

    double place_of(double time_s) const;
    void play_until(int64_t sample);
    int64_t end() const { return first_ + std::ssize(frames_); }

    std::unique_ptr<Driver> player_;
    double clock_speed_;
    std::optional<std::pair<double, double>> turns_;
    double played_s_ = 0;
    std::vector<std::vector<Channel>> streams_;
    size_t stream_ = 0;
    std::vector<size_t> chosen_;
    std::vector<Channel> channels_;
    std::deque<std::vector<double>> frames_;
    int64_t first_ = 0;
    std::vector<double> centres_;
    std::vector<double> reaches_;
};

}  // namespace tactus
