// The SQLite table of corrections, which a recording, the corrections folder and a saved file all have.
#pragma once

#include "core/corrections/edits.h"
#include "core/record/tactus/database.h"

namespace tactus::corrections {

struct StoredSteps {
    std::vector<Step> steps;
    std::vector<int64_t> numbers;  ///< of each, in the table
};

bool has_table(const Database& database, std::string_view name);

/// None if it has no such table. Errors name `origin`.
StoredSteps read_steps(const Database& database, std::string_view origin);

void create_edit_table(Database& database);
void insert_step(const Database& database, int64_t number, const Step& step);

}  // namespace tactus::corrections
