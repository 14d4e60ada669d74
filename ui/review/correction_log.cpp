#include "ui/review/correction_log.h"

namespace tactus::ui {

using corrections::EditStore;
using corrections::Step;

void CorrectionLog::open(std::shared_ptr<EditStore> store) {
    steps_ = store ? store->steps() : std::vector<Step>();
    undone_.clear();
    series_ = store ? std::make_shared<Series>(Series{std::move(store)}) : nullptr;
}

void CorrectionLog::add_all(std::span<const Step> steps) {
    std::vector<Step> added;
    std::ranges::remove_copy_if(steps, std::back_inserter(added), &Step::empty);
    if (added.empty()) return;
    if (!series_) return emit failed(tr("the earlier corrections could not be read, and are left as they are"));
    steps_.insert(steps_.end(), added.begin(), added.end());
    undone_.clear();
    save([added = std::move(added)](EditStore& store) {
        for (const Step& step : added) store.add(step);
    });
}

void CorrectionLog::undo() {
    if (steps_.empty()) return;
    undone_.push_back(std::move(steps_.back()));
    steps_.pop_back();
    save(&EditStore::undo);
}

void CorrectionLog::redo() {
    if (undone_.empty()) return;
    steps_.push_back(std::move(undone_.back()));
    undone_.pop_back();
    save(&EditStore::redo);
}

void CorrectionLog::save(std::function<void(EditStore&)> change) {
    const auto try_change = [series = series_, change = std::move(change)] {
        if (series->has_failed) return;
        try {
            change(*series->store);
        } catch (const std::exception&) {
            series->has_failed = true;
            series->steps = series->store->steps();
            series->undone = series->store->undone();
            throw;
        }
    };
    saving_.run(this, try_change, [this, series = series_](const QString& problem) {
        if (problem.isEmpty()) return;
        if (series == series_) {
            steps_ = series->steps;
            undone_ = series->undone;
            series_ = std::make_shared<Series>(Series{series->store});
            emit changed();
        }
        emit failed(problem);
    });
    emit changed();
}

}  // namespace tactus::ui
