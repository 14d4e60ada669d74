#pragma once

#include "device/protocol/protocol.h"
#include "device/protocol/text/line.h"

namespace tactus {

/// Reads a sample a line. The first two lines that agree fix the number of columns.
class TextDriver : public Driver {
public:
    static constexpr size_t longest_line = 4096;
    static constexpr size_t most_columns = 64;

    /// Every column is a channel like `model`, but for its name.
    explicit TextDriver(Channel model) : model_(std::move(model)) {}

    void receive(std::string_view bytes, SampleSink& sink) override;
    void disconnect(SampleSink& sink) override;
    Condition condition() const override;

private:
    void take(TextLine line, SampleSink& sink);
    void take_opening(TextLine line, SampleSink& sink);
    void open_stream(SampleSink& sink);
    void lose_sample(std::string_view cause, SampleSink& sink);

    Channel model_;
    std::string line_;
    std::vector<std::string> header_;
    std::optional<TextLine> first_;
    bool open_ = false;
    int64_t lost_before_first_ = 0;
    std::vector<std::string_view> lost_after_first_;
    bool lead_off_ = false;
    size_t bytes_since_understood_ = 0;
};

}  // namespace tactus
