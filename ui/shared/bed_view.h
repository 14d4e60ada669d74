// The window's side of a bed: its snapshots as Qt signals, and a way to send it commands.
#pragma once

#include <QElapsedTimer>
#include <QTimer>

#include "device/bed/bed.h"
#include "ui/shared/background.h"

namespace tactus::ui {

class BedView : public QObject {
    Q_OBJECT

public:
    /// The bed must outlive it.
    explicit BedView(Bed& bed);

    /// These hold until the next command, or until the event loop runs.
    const BedSnapshot& now() const { return *now_; }
    const std::vector<OpenSource>& sources() const { return now_->sources; }
    const OpenSource* find(SourceId source) const { return find_source(sources(), source); }
    const OpenSource* find(const SourceSpec& spec) const { return find_source(sources(), spec); }

    /// Calls a command that does not wait, and shows its effect at once.
    template <typename Command, typename... Arguments>
    void send(Command command, Arguments&&... arguments) {
        std::invoke(command, bed_, std::forward<Arguments>(arguments)...);
        refresh();
    }

    /// The same on another thread, for the commands that open and close sources.
    void request(QObject* owner, std::function<void(Bed&)> command, const Background::Done& done = {});

    /// Takes in the snapshots that have come.
    void refresh();

signals:
    /// For every snapshot, in order.
    void news_came(const tactus::BedNews& news);

    /// When it is time to draw.
    void frame(double elapsed_s);

    /// Four times a second, and at once when the readings or the alarms change.
    void status_changed();
    void sources_changed();
    void limits_changed();
    void beat();

private:
    void show_frame();
    void take_snapshots(bool is_status_due);

    Bed& bed_;
    std::shared_ptr<Subscription> subscription_;
    SharedSnapshot now_;
    bool is_taking_ = false;
    QTimer frame_timer_;
    QElapsedTimer since_frame_;
    QElapsedTimer since_status_;
    QElapsedTimer since_samples_;
    Background requests_;
};

}  // namespace tactus::ui
