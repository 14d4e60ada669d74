#include <fmt/format.h>

#include "core/record/common_grid.h"
#include "core/record/staged_file.h"
#include "core/record/text/annotation_table.h"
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

void check_csv_output(const std::filesystem::path& path, Paths inputs) {
    const std::filesystem::path table = annotation_table_of(path);
    check_replaceable(table, inputs);
    if (std::error_code ignored; exists(table, ignored) && !is_annotation_table(table))
        throw InputError(ErrorCause::exists, table.native(), "is in the way, and is no table of annotations",
                         "choose another name");
}

Warnings write_csv(Record& record, const std::filesystem::path& path) {
    const RecordInfo& info = record.info();
    StagedFile file(path, {info.files});
    check_csv_output(path, info.files);
    std::string text = "time_s";
    for (const Channel& channel : info.channels) {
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
    file.sync();
    const std::vector<Annotation> annotations = with_notes(info.annotations, info.notes);
    write_or_remove(annotation_table_of(path), annotations.empty() ? "" : annotation_table(annotations));
    file.commit();

    if (info.patient.empty() && info.details.empty()) return {};
    return {fmt::format("{}: CSV cannot hold the patient's details{}", path.string(),
                        info.start ? " or the time of the start" : "")};
}

}  // namespace tactus
