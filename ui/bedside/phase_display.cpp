#include "ui/bedside/phase_display.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/paper/wording.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr int longest_name_px = 130;

}  // namespace

PhaseDisplay::PhaseDisplay(BedView& bed)
    : bed_(bed),
      text_(make_label({}, "phase")),
      next_(make_key_button({}, "next_phase", QKeySequence("Ctrl+N"),
                            tr("Start the protocol, or end this phase early"))) {
    text_->setAccessibleName(tr("Phase of the protocol"));
    next_->setIcon(themed_icon("skip-end-fill"));
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins({});
    row->setSpacing(4);
    row->addWidget(text_);
    row->addWidget(next_);
    connect(next_, &QPushButton::clicked, this, [&bed] { bed.send(&Bed::next_phase); });
    connect(&bed, &BedView::status_changed, this, &PhaseDisplay::show_progress);
    hide();
}

void PhaseDisplay::show_progress() {
    const PhaseProgress& protocol = bed_.now().protocol;
    setHidden(protocol.phases.empty());
    if (protocol.phases.empty()) return;
    const size_t number = protocol.current.value_or(0);
    const QString name =
        fontMetrics().elidedText(qstring(protocol.phases[number].name), Qt::ElideRight, longest_name_px);
    text_->setText(protocol.is_over    ? tr("The protocol is over")
                   : !protocol.current ? tr("First phase: %1").arg(name)
                                       : tr("%1/%2  %3  %4")
                                             .arg(QString::number(number + 1), QString::number(protocol.phases.size()),
                                                  name, clock_text(std::ceil(protocol.left_s))));
    next_->setText(!protocol.current ? tr("Start") : number + 1 == protocol.phases.size() ? tr("End") : tr("Next"));
    next_->setVisible(!protocol.is_over);
}

}  // namespace tactus::ui
