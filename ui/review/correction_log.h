// The corrections of the record under review, which take effect at once and are stored in the background.
#pragma once

#include "core/corrections/edit_store.h"
#include "ui/shared/background.h"

namespace tactus::ui {

class CorrectionLog : public QObject {
    Q_OBJECT

public:
    /// Null for a record whose stored corrections could not be read. From now on only this log may use the store.
    void open(std::shared_ptr<corrections::EditStore> store);

    const std::vector<corrections::Step>& steps() const { return steps_; }
    bool can_redo() const { return !undone_.empty(); }

    void add(const corrections::Step& step) { add_all({&step, 1}); }
    void add_all(std::span<const corrections::Step> steps);
    void undo();
    void redo();

    /// For another thread, before it reads stored corrections.
    void wait_until_stored() { saving_.wait(); }

signals:
    void changed();

    /// A change could not be stored. It has been taken back, with those made since.
    void failed(const QString& problem);

private:
    /// Changes that build on one another.
    struct Series {
        std::shared_ptr<corrections::EditStore> store;
        bool has_failed = false;
        std::vector<corrections::Step> steps, undone;  ///< as the store had them at the failure
    };

    void save(std::function<void(corrections::EditStore&)> change);

    std::shared_ptr<Series> series_;
    std::vector<corrections::Step> steps_;
    std::vector<corrections::Step> undone_;
    Background saving_;
};

}  // namespace tactus::ui
