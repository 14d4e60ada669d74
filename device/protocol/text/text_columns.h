// Makes channels of the columns that a sketch prints, and leaves out those that are its clock.
#pragma once

#include "device/protocol/driver.h"
#include "device/protocol/text/clock_column.h"

namespace tactus {

/// While a column may be a clock, the first half second of lines is held. A column that was taken for one and then
/// behaves otherwise gets a stream of its own from there on.
class TextColumns {
public:
    /// Every channel is like `model`. `names` has one for each column, and may be empty text.
    TextColumns(Channel model, std::vector<std::string> names, int64_t capture_samples, bool looks_for_clock);

    void add(std::vector<double> values, Host& host, DeviceReport& report);
    void add_missing(int64_t count, std::string_view cause, Host& host, DeviceReport& report);

    /// Ends the holding for a sketch that is slow or has stopped.
    void advance(Host& host, DeviceReport& report);

    /// Hands on all that is held. The next line follows from nothing.
    void interrupt(Host& host, DeviceReport& report);

private:
    struct Line {
        std::vector<double> values;  ///< none for lines that are missing
        int64_t missing = 0;
        std::string_view cause;
    };

    struct Clock {
        size_t column;
        ClockColumn pace;
        std::optional<LazyStream> own_stream;
    };

    void take(Line line, Host& host, DeviceReport& report);
    std::vector<double> held_column(size_t column) const;
    void find_clocks();
    void open(Host& host, DeviceReport& report);
    Channel channel_named(const std::string& name, const std::string& otherwise) const;
    void check_against_clock(Line line, Host& host, DeviceReport& report);
    void hand_on(const Line& line, Host& host);

    Channel model_;
    std::vector<std::string> names_;
    int64_t capture_samples_;
    bool looks_for_clock_;
    std::optional<double> held_since_s_;
    std::vector<Line> held_;
    std::optional<size_t> stream_;
    std::vector<size_t> signals_;
    std::vector<Clock> clocks_;
    std::vector<double> last_;  ///< the last line that was handed on
    bool is_last_doubted_ = false;
    int64_t lines_since_last_ = 1;
    std::optional<Line> after_jump_;  ///< waits for the next line to bear its clock out
};

}  // namespace tactus
