// The page of a resting ECG, for paper and for the screen.
#pragma once

#include <filesystem>

#include "core/resting/resting_ecg.h"
#include "ui/paper/ink.h"

namespace tactus::ui {

struct RestingSheet {
    resting::RestingEcg ecg;
    QString patient;
    QString source;  ///< the file, and when in it or by the clock
    std::vector<std::filesystem::path> files;
};

RestingSheet sheet_of(resting::RestingEcg ecg, const RecordInfo& info);

enum class RestingLayout : uint8_t { three_by_four, six_by_two, twelve_by_one };

inline constexpr std::array<std::string_view, 3> resting_layout_names{"3x4", "6x2", "12x1"};

struct RestingStyle {
    RestingLayout layout = RestingLayout::three_by_four;
    bool is_smooth = false;
};

/// Rate, intervals and axes, each as its name and its value.
std::vector<std::pair<QString, QString>> measurement_rows(const resting::Measurements& measured);

/// A unit of the painter is a quarter of a millimetre. It fits landscape A4 and Letter.
inline constexpr QSizeF resting_sheet_size(4 * 266, 4 * 196);

void draw_resting_sheet(QPainter& painter, const Ink& ink, const RestingSheet& sheet, RestingStyle style);

/// A landscape page each, true to scale. Needs a QGuiApplication, but not its thread. Throws InputError.
void write_resting_sheets(std::span<const RestingSheet> sheets, RestingStyle style, bool is_letter,
                          const std::filesystem::path& path);

}  // namespace tactus::ui
