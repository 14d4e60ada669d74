// Weights that were fitted without a record's patient.
#pragma once

#include "core/analysis/models.h"

namespace tactus::test {

/// From tests/folds, which `tactus-cli fit --folds 4` writes.
const Models* unseen(const std::filesystem::path& header);

}  // namespace tactus::test
