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

LagPanel::LagPanel(BedView& bed, StoredDevices& devices)
    : bed_(bed),
      devices_(devices),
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
    connect(measure_, &QPushButton::clicked, this, [this] { meter_ ? reset() : start(); });
    connect(store_, &QPushButton::clicked, this, &LagPanel::store);
    connect(&bed, &BedView::status_changed, this, &LagPanel::follow);
    connect(&bed, &BedView::sources_changed, this, &LagPanel::reset);
    reset();
}

void LagPanel::reset() {
    meter_.reset();
    lags_.clear();
    text_->setText(
        tr("Polls cannot show that a link is slower one way than the other. Turning the nodes together does."));
    measure_->setText(tr("Measure"));
    measure_->setEnabled(bed_.sources().size() > 1);
    store_->setEnabled(false);
}

void LagPanel::start() {
    reset();
    waiting_.start();
    meter_ = std::make_shared<RotationLagMeter>();
    bed_.send(&Bed::attach, meter_, std::nullopt);
    measure_->setText(tr("Cancel"));
    text_->setText(tr("Hold the nodes together in one hand, and keep them still."));
}

void LagPanel::follow() {
    if (!meter_ || waiting_.elapsed() < still_ms) return;
    if (meter_->sources().size() < 2) return text_->setText(tr("This needs two nodes that send a gyroscope."));
    text_->setText(tr("Now turn them briskly, and back."));
    lags_ = meter_->lags();
    if (lags_.empty()) return;
    QStringList lines;
    bool any_lag = false;
    for (const auto& [source, lag_s] : lags_) {
        if (!bed_.find(source)) return reset();
        const QString name = qstring(bed_.find(source)->name);
        any_lag |= !lines.isEmpty() && lag_s;
        lines << (lines.isEmpty() ? tr("Against %1:").arg(name)
                  : !lag_s        ? tr("%1 did not make the same turn.").arg(name)
                                  : (*lag_s < 0 ? tr("%1 is %2 ms early.") : tr("%1 is %2 ms late."))
                                 .arg(name, QString::number(1000 * std::abs(*lag_s), 'f', 1)));
    }
    text_->setText(lines.join('\n'));
    meter_.reset();
    measure_->setText(tr("Measure"));
    store_->setEnabled(any_lag);
}

void LagPanel::store() {
    store_->setEnabled(false);
    try {
        const std::vector<RotationLagMeter::Lag> lags = std::exchange(lags_, {});
        for (const auto& [source, lag_s] : lags) {
            if (!lag_s || source == lags[0].source) continue;
            bed_.send(&Bed::add_lag, source, *lag_s);
            if (const OpenSource* open = bed_.find(source); open && open->is_real_device()) remember_lag(open->spec);
        }
        text_->setText(tr("Corrected. Measure again to see what is left."));
    } catch (const InputError& error) {
        text_->setText(qstring(error.what()));
    }
}

void LagPanel::remember_lag(const SourceSpec& source) {
    const auto remember = [source](const DeviceStore& store) {
        KnownDevice device = store.find(source).value_or(KnownDevice{{}, source});
        device.source.set("lag", source.value("lag"));
        store.remember(device);
    };
    devices_.change(this, remember, [this](const QString& problem) {
        if (!problem.isEmpty()) text_->setText(problem);
    });
}

}  // namespace tactus::ui
