#include "core/record/mat/workspace.h"

#include <algorithm>
#include <map>

#include "core/base/text.h"
#include "core/record/clinical/identity.h"

namespace tactus::mat {
namespace {

size_t value_count(const Variable& variable) {
    return variable.texts.size() + variable.numbers.size();
}

/// The structs that a path lies in, with the last dot.
std::string_view scope_of(std::string_view path) {
    return path.substr(0, path.rfind('.') + 1);
}

/// The path without the number of its last element, or empty if it has none.
std::string list_path(const std::string& path) {
    const size_t open = path.find_last_of("({");
    const size_t close = path.find_first_of(")}", open);
    return close == std::string::npos ? "" : path.substr(0, open) + path.substr(close + 1);
}

}  // namespace

std::string leaf_of(std::string_view path) {
    const std::string_view last = path.substr(scope_of(path).size());
    return std::string(last.substr(0, last.find_first_of("({")));
}

std::string key_of(std::string_view path) {
    std::string key = lowercase(leaf_of(path));
    std::erase_if(key, [](char letter) { return letter == '_' || letter == ' '; });
    return key;
}

bool is_among(std::string_view key, Keys keys) {
    return std::ranges::find(keys, key) != keys.end();
}

Workspace::Workspace(std::vector<Variable> all) : variables(std::move(all)) {
    std::map<std::string, Variable> lists;
    for (Variable& variable : variables) {
        variable.path = clinical::printable(variable.path, false);
        for (std::string& text : variable.texts) text = std::string(trimmed(clinical::printable(text, false)));
        const std::string path = list_path(variable.path);
        if (path.empty() || value_count(variable) != 1) continue;
        Variable& list = lists[path];
        list.path = path;
        list.texts.insert(list.texts.end(), variable.texts.begin(), variable.texts.end());
        list.numbers.insert(list.numbers.end(), variable.numbers.begin(), variable.numbers.end());
    }
    for (auto& [path, list] : lists) {
        if (list.texts.empty() || list.numbers.empty()) lists_.push_back(std::move(list));
    }
}

const Variable* Workspace::describing(const Signal& signal, Keys keys) const {
    const std::string own = key_of(signal.path);
    const std::string_view scope = scope_of(signal.path);
    const Variable* best = nullptr;
    std::tuple<bool, bool, size_t, bool> best_rank;
    for (const std::vector<Variable>* source : {&variables, &lists_}) {
        for (const Variable& variable : *source) {
            if (value_count(variable) != 1 && value_count(variable) != signal.width) continue;

            // An element of a list describes only the signal that lies beside it.
            const std::string_view other = scope_of(variable.path);
            if (variable.path.ends_with('}') || (!list_path(variable.path).empty() && !scope.starts_with(other)))
                continue;
            const std::string key = key_of(variable.path);
            const bool has_own_name = std::ranges::any_of(keys, [&](std::string_view usual) {
                return key == own + std::string(usual) || key == std::string(usual) + own;
            });
            if (!has_own_name && !is_among(key, keys)) continue;
            const size_t shared = std::ranges::mismatch(scope, other).in1 - scope.begin();
            const std::tuple rank(has_own_name, scope.starts_with(other) && !other.empty(), shared,
                                  value_count(variable) == signal.width);
            if (best == nullptr || rank > best_rank) std::tie(best, best_rank) = std::pair(&variable, rank);
        }
    }
    return best;
}

std::optional<double> Workspace::number(const Signal& signal, Keys keys) const {
    const Variable* const found = describing(signal, keys);
    if (found == nullptr) return std::nullopt;
    if (!found->numbers.empty()) return found->numbers[signal.index % found->numbers.size()];

    // As in "500 Hz".
    const std::vector<std::string_view> words = split_words(found->texts[signal.index % found->texts.size()], " Hhz");
    return words.size() == 1 ? parse_number(words[0]) : std::nullopt;
}

std::string Workspace::text(const Signal& signal, Keys keys) const {
    const Variable* const found = describing(signal, keys);
    return found == nullptr || found->texts.empty() ? "" : found->texts[signal.index % found->texts.size()];
}

const Variable* Workspace::named(std::string_view key) const {
    const auto found =
        std::ranges::find(variables, key, [](const Variable& variable) { return key_of(variable.path); });
    return found == variables.end() ? nullptr : &*found;
}

}  // namespace tactus::mat
