// Stores a record's corrections, with undo and redo.
#pragma once

#include <filesystem>

#include "core/corrections/edits.h"
#include "core/record/record.h"
#include "core/record/tactus/database.h"

namespace tactus::corrections {

/// A record's corrections, each step stored as it is made. They go into a finished `.tactus` recording itself, and for
/// any other record into a file in `folder` that is named after its content. Failures throw InputError and change
/// nothing.
class EditStore {
public:
    EditStore(Record& record, const std::filesystem::path& folder);

    const std::vector<Step>& steps() const { return steps_; }
    const std::vector<Step>& undone() const { return undone_; }
    bool can_redo() const { return !undone_.empty(); }

    /// Corrections that were found by the file's name are stored under its content, so that they survive a new name.
    void secure();

    void add(const Step& step);
    void undo();
    void redo();

private:
    Database open_to_write();
    void commit(Database& database);
    void append(const Step& step);

    std::filesystem::path path_;
    std::filesystem::path by_name_;  ///< empty where the recording holds them
    bool was_found_by_name_ = false;
    std::vector<Step> steps_;
    std::vector<int64_t> numbers_;
    std::vector<Step> undone_;
    bool is_copy_due_ = false;
};

}  // namespace tactus::corrections
