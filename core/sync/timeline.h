// Numbers a stream's samples, and turns what was lost into gaps.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string_view>

#include "core/sync/block.h"
#include "core/sync/rate_meter.h"
#include "core/sync/rate_watch.h"

namespace tactus {

/// Numbers the samples of one stream, so that sample n lies n / rate after the first. It measures the rate where
/// none is given, and turns whatever was lost into a gap of the right length.
class Timeline {
public:
    /// A rate of 0 is measured from arrival. A device that replays stored captures gives their length: when its
    /// samples arrive then means nothing, and a short gap parts each capture from the next.
    Timeline(size_t channels, double rate_hz, int64_t capture_samples = 0);

    /// From the start of one capture to that of the next.
    static int64_t capture_spacing(int64_t capture_samples) { return capture_samples + capture_samples / 16; }

    /// How many samples of the latest capture have come.
    int64_t captured() const { return captured_; }

    /// For a device whose own stamps show its true rate.
    void set_rate(double rate_hz) { rate_hz_ = rate_hz; }

    /// One count for each channel.
    void add(std::span<const double> frame);

    /// For the sample that was added last.
    void stamp(int64_t ticks, std::optional<double> host_s);

    /// Samples that the device sent, or would have sent, in place of real ones.
    void add_missing(int64_t count, std::string_view cause);

    /// The link broke; the clock will tell for how long.
    void interrupt(std::string_view cause);

    /// Takes what was added as having arrived now. Gives the blocks whose place is known.
    std::vector<Block> settle(double now_s);

    /// Gives all that is still held.
    std::vector<Block> finish(double now_s);

    /// Empty while it is being measured.
    std::optional<double> rate_hz() const { return rate_hz_; }

    /// How fast samples come by the host's clock, whatever rate was given.
    std::optional<double> arriving_hz() const;
    const RateWatch& rate_watch() const { return watch_; }
    bool measures_rate() const { return measures_rate_; }

    /// Everything came at once, so the samples were spread over the time that the stream was open.
    bool rate_is_guess() const { return rate_is_guess_; }

    /// When sample 0 was taken; known once the rate is.
    double start_s() const;

    /// The number of samples up to the last arrival, gaps included, and its time.
    int64_t samples() const { return next_sample_; }
    std::optional<double> last_arrival_s() const { return last_arrival_s_; }

private:
    struct Piece {
        Block block;
        double from_s = 0;  ///< the arrivals around a gap
        double to_s = 0;
        bool is_silence = false;
        int64_t samples_since = 0;  ///< those that came by to_s, after a silence, and so fill part of it
    };

    void count_captured();
    void take_arrival(double now_s);
    void hold(Block block, double now_s);
    bool is_open(const Piece& piece, double now_s) const;
    int64_t length_of(const Piece& piece) const;
    std::vector<Block> release(double now_s);

    size_t channels_;
    int64_t capture_samples_;
    int64_t captured_ = 0;
    bool measures_rate_;
    std::optional<double> rate_hz_;
    bool rate_is_guess_ = false;
    RateMeter meter_;
    RateWatch watch_;
    std::vector<Block> arriving_;
    std::deque<Piece> held_;
    std::string interruption_;
    int64_t received_ = 0;
    int64_t next_sample_ = 0;
    int64_t first_arrival_samples_ = 0;
    double first_arrival_s_ = 0;
    double resumed_s_ = 0;
    std::optional<double> last_arrival_s_;
};

/// With nothing received for this long, a link counts as silent. USB adapters hold bytes back for up to a second.
inline constexpr double longest_silence_s = 2;

}  // namespace tactus
