#include "tests/support/folds.h"

#include <fmt/core.h>

#include "core/training/fit/corpus.h"
#include "tests/support/program.h"

namespace tactus::test {

const Models* unseen(const std::filesystem::path& header) {
    static const std::array<Models, 4> folds = [] {
        std::array<Models, 4> loaded;
        for (size_t fold = 0; fold < loaded.size(); ++fold) {
            loaded[fold] = Models::load(source_path(fmt::format("tests/folds/fold-{}", fold)));
            // The built-in weights, which would stand in, have seen every patient.
            if (!loaded[fold].warnings.empty()) throw std::runtime_error(loaded[fold].warnings[0]);
        }
        return loaded;
    }();
    return &folds.at(fit::fold_of(header, folds.size()));
}

}  // namespace tactus::test
