#include <fmt/format.h>

#include "core/record/common_grid.h"
#include "core/record/files.h"
#include "core/record/text/text_format.h"

namespace tactus {

std::string csv_text_cell(std::string_view text) {
    std::string cell = text.find_first_of("=+-@\t'") == 0 ? "'" : "";
    for (const char letter : text) {
        cell += letter == '\n' || letter == '\r' ? ' ' : letter;
        if (letter == '"') cell += '"';
    }
    return cell.find_first_of(",;\"") == std::string::npos ? cell : '"' + cell + '"';
}

void write_csv(Record& record, const std::filesystem::path& path) {
    StagedFile file(path);
    std::string text = "time_s";
    for (const Channel& channel : record.info().channels) {
        const bool bare =
            channel.unit == uncalibrated_unit && !channel.name.ends_with(')') && !channel.name.ends_with(']');
        text += ',';
        text += csv_text_cell(bare ? channel.name : fmt::format("{} [{}]", channel.name, channel.unit));
    }
    file.write(text + '\n');

    CommonGrid grid(record);
    constexpr int64_t piece = 8192;
    for (int64_t first = 0; first < grid.rows(); first += piece) {
        const auto columns = grid.read(first, piece);
        text.clear();
        for (int64_t row = 0; row < std::ssize(columns[0]); ++row) {
            fmt::format_to(std::back_inserter(text), "{:.6f}", static_cast<double>(first + row) / grid.rate_hz());
            for (const auto& column : columns) {
                text += ',';
                if (!std::isnan(column[row])) fmt::format_to(std::back_inserter(text), "{}", column[row] + 0.0);
            }
            text += '\n';
        }
        file.write(text);
    }
    file.commit();
    if (record.info().annotations.empty()) return;

    StagedFile beside(std::filesystem::path(path).replace_extension("annotations.csv"));
    beside.write("time_s,duration_s,label,text\n");
    for (const Annotation& a : record.info().annotations) {
        beside.write(fmt::format("{:.4f},{},{},{}\n", a.time_s,
                                 a.duration_s > 0 ? fmt::format("{:.4f}", a.duration_s) : "",
                                 a.beat_class() ? std::string(1, *a.beat_class()) : "", csv_text_cell(a.text)));
    }
    beside.commit();
}

}  // namespace tactus
