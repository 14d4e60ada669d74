// Decodes Polar's measurement frames.
#pragma once

#include <optional>
#include <string>
#include <vector>

/// Polar's measurement data service.
namespace tactus::polar {

enum Endpoint : uint8_t { data = 0, control = 1 };
enum Operation : char { start = 2, stop = 3 };
enum Measurement : char { ecg = 0, acceleration = 2 };
enum SettingId : char { rate = 0, resolution = 1, range = 2 };

inline constexpr char reply_mark = '\xF0';
inline constexpr double h10_rate_hz = 130;

struct DataFrame {
    Measurement measurement = ecg;
    double last_sample_s = 0;    ///< on the sensor's clock, within the day
    std::vector<double> values;  ///< microvolts, or x, y and z in thousandths of g
};

/// Empty if the frame is damaged, or of another kind.
std::optional<DataFrame> read_data_frame(std::string_view packet);

std::string start_command(Measurement measurement, const std::vector<std::pair<SettingId, int>>& settings);

/// What a reply's status means.
std::string status_text(size_t status);

}  // namespace tactus::polar
