// Opens and analyses the record that a command names.
#pragma once

#include "app/cli/command.h"
#include "core/analysis/analyzer.h"
#include "core/base/parallel.h"
#include "core/corrections/edit_store.h"
#include "core/record/formats.h"

namespace tactus::cli {

/// Throws InputError if a `.tactus` file is there.
void refuse_to_replace_recording(const std::filesystem::path& path);

/// In the format that the extension picks. Reports what that cannot hold.
void write_and_warn(Record& record, const std::filesystem::path& path);

/// Reports what the events say of the record as a whole.
void warn_of(std::span<const Event> events, const Record& record);

corrections::EditStore stored_corrections(Record& record);

/// The arguments shared by the commands that read a record.
struct RecordInput {
    std::string path;
    OpenOptions open_options;
    std::string lead;
    std::string signal;
    std::string patient_type = "adult";
    bool live = false;
    bool corrected = false;
    std::string weights;
    bool force = false;
    size_t jobs = processor_count();

    Argument path_argument();
    static Argument out_argument(std::string& out);
    Argument force_argument();

    /// The command's own arguments, and after them those that say how a file is to be read.
    std::vector<Argument> with_file_arguments(std::vector<Argument> own);
    Argument lead_argument();
    Argument signal_argument();
    Argument patient_type_argument();
    Argument live_argument();
    Argument corrected_argument();
    Argument weights_argument();
    Argument jobs_argument();

    /// Reports the file's warnings.
    std::unique_ptr<Record> open(const std::string& file) const;

    /// Opens `path`, and refuses if `out` is one of its files, or a recording that was not given up with --force.
    std::unique_ptr<Record> open_to_write(const std::string& out) const;

    /// Reports leads that are left out.
    std::vector<size_t> leads_of(Record& record) const;

    AnalyzerOptions analyzer_options();

    /// With `corrected`, as a reader has left it. `watch` is shown the analysis's findings as they come.
    Interpretation interpret(Record& record, AnalyzerOptions options,
                             const std::function<void(const Findings&)>& watch = {}) const;

private:
    Models loaded_models_;
};

}  // namespace tactus::cli
