#include "core/corrections/edit_file.h"

#include "core/base/input_error.h"
#include "core/corrections/edit_table.h"
#include "core/record/files.h"
#include "core/record/staged_file.h"

namespace tactus::corrections {
namespace {

/// Some formats pad a record to a whole second.
constexpr double length_tolerance_s = 1.5;

void replace_steps(Database& database, std::span<const Step> steps) {
    database.execute("BEGIN IMMEDIATE");
    create_edit_table(database);
    database.execute("DELETE FROM edits");
    for (int64_t number = 1; const Step& step : steps) insert_step(database, number++, step);
    database.execute("COMMIT");
}

}  // namespace

void save_steps(std::span<const Step> steps, const RecordInfo& record, const std::filesystem::path& path) {
    if (path.extension() != edit_file_extension)
        throw InputError("{}: the name of a file of corrections must end in {}", path.string(), edit_file_extension);
    StagedFile file(path, {.inputs = record.files, .is_private = true});
    Database database = Database::in_memory(path);
    database.execute("CREATE TABLE corrected_record (duration_s REAL NOT NULL)");
    database.prepare("INSERT INTO corrected_record VALUES (?)").with(record.duration_s()).step();
    replace_steps(database, steps);
    file.write(database.serialized());
    file.commit();
}

std::vector<Step> load_steps(const std::filesystem::path& path, const RecordInfo& record,
                             std::span<const Step> present) {
    open_for_reading(path);
    const Database database(path, Database::Access::read);
    if (!has_table(database, "edits")) throw InputError("{}: holds no corrections", path.string());
    if (has_table(database, "corrected_record")) {
        auto row = database.prepare("SELECT duration_s FROM corrected_record");
        if (row.step() && !(std::abs(row.real(0) - record.duration_s()) <= length_tolerance_s))
            throw InputError("{}: corrects a record of {:.0f} s, and this one lasts {:.0f} s", path.string(),
                             row.real(0), record.duration_s());
    }
    std::vector<Step> steps = read_steps(database, path.native()).steps;
    steps.erase(steps.begin(), std::ranges::mismatch(steps, present).in1);
    return steps;
}

void put_into_recording(std::span<const Step> steps, const std::filesystem::path& path) {
    Database database(path, Database::Access::write);
    if (!steps.empty() || has_table(database, "edits")) replace_steps(database, steps);
}

}  // namespace tactus::corrections
