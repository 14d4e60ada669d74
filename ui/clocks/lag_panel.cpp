#include "ui/clocks/lag_panel.h"

#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>

#include "core/base/input_error.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

/// A turn is compared with the stillness before it.
constexpr int still_ms = 2500;

}  // namespace

LagPanel::LagPanel(Session& session)
    : session_(session),
      text_(make_label({}, "lags")),
      measure_(new QPushButton),
      store_(new QPushButton(tr("Store as correction"))) {
    text_->setWordWrap(true);
    text_->setAlignment(Qt::AlignTop);
    text_->setMinimumHeight(4 * fontMetrics().lineSpacing());
    measure_->setObjectName("measure_lag");
    store_->setObjectName("store_lag");
    auto* buttons = new QHBoxLayout;
    buttons->addWidget(measure_);
    buttons->addWidget(store_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addWidget(make_label(tr("Lag between nodes"), "heading"));
    column->addWidget(text_);
    column->addLayout(buttons);
    connect(measure_, &QPushButton::clicked, this, [this] { watch_ ? reset() : start(); });
    connect(store_, &QPushButton::clicked, this, &LagPanel::store);
    connect(&session, &Session::status_changed, this, &LagPanel::follow);
    connect(&session, &Session::sources_changed, this, &LagPanel::reset);
    reset();
}

void LagPanel::reset() {
    watch_.reset();
    lags_.clear();
    text_->setText(
        tr("Polls cannot show that a link is slower one way than the other. Turning the nodes together does."));
    measure_->setText(tr("Measure"));
    measure_->setEnabled(session_.sources().size() > 1);
    store_->setEnabled(false);
}

void LagPanel::start() {
    reset();
    session_.feed(watch_ = std::make_shared<RotationLagMeter>());
    waiting_.start();
    measure_->setText(tr("Cancel"));
    text_->setText(tr("Hold the nodes together in one hand, and keep them still."));
}

void LagPanel::follow() {
    if (!watch_ || waiting_.elapsed() < still_ms) return;
    if (watch_->sources().size() < 2) return text_->setText(tr("This needs two nodes that send a gyroscope."));
    text_->setText(tr("Now turn them briskly, and back."));
    lags_ = watch_->lags();
    if (lags_.empty()) return;
    QStringList lines;
    bool any_lag = false;
    for (const auto& [source, lag_s] : lags_) {
        const QString name = session_.find(source)->name;
        any_lag |= !lines.isEmpty() && lag_s;
        lines << (lines.isEmpty() ? tr("Against %1:").arg(name)
                  : !lag_s        ? tr("%1 did not make the same turn.").arg(name)
                                  : (*lag_s < 0 ? tr("%1 is %2 ms early.") : tr("%1 is %2 ms late."))
                                 .arg(name, QString::number(1000 * std::abs(*lag_s), 'f', 1)));
    }
    text_->setText(lines.join('\n'));
    watch_.reset();
    measure_->setText(tr("Measure"));
    store_->setEnabled(any_lag);
}

void LagPanel::store() {
    store_->setEnabled(false);
    try {
        for (const auto& [source, lag_s] : lags_) {
            if (lag_s && source != lags_[0].source) session_.add_lag(source, *lag_s);
        }
        text_->setText(tr("Corrected. Measure again to see what is left."));
    } catch (const InputError& error) {
        text_->setText(qstring(error.what()));
    }
}

}  // namespace tactus::ui
