// The driver for lines of text, which the sampler's text modes use too.
#pragma once

#include "device/protocol/text/line.h"
#include "device/protocol/text/text_columns.h"

namespace tactus {

/// Reads a sample a line. The first two lines that agree fix the number of columns.
class TextDriver : public Driver {
public:
    static constexpr size_t longest_line = 4096;
    static constexpr size_t most_columns = 64;

    /// Every column is a channel like `model`. A converter with a `highest_count` sends one bare count a line.
    explicit TextDriver(Channel model, int64_t capture_samples = 0, std::optional<double> highest_count = {})
        : model_(std::move(model)), capture_samples_(capture_samples), highest_count_(highest_count) {}

    /// Every column is a signal, even one that rises like a clock.
    void keep_all_columns() { looks_for_clock_ = false; }

    void receive(size_t endpoint, std::string_view bytes, Host& host) override;
    void advance(Host& host) override;
    void disconnect(Host& host) override;
    bool replays_captures() const override { return capture_samples_ > 0; }
    size_t held_bytes() const override { return line_.size(); }

private:
    void take(TextLine line, Host& host);
    void take_opening(TextLine line, Host& host);
    void open_stream(Host& host);
    void lose_sample(std::string_view cause, Host& host);

    Channel model_;
    int64_t capture_samples_;
    std::optional<double> highest_count_;
    std::string line_;
    std::vector<std::string> header_;
    std::optional<TextLine> first_;
    bool looks_for_clock_ = true;
    std::optional<TextColumns> columns_;
    int64_t lost_before_first_ = 0;
    std::vector<std::string_view> lost_after_first_;
};

}  // namespace tactus
