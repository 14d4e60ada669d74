#include "ui/monitor/source_bar.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QTime>

#include <filesystem>

#include "ui/monitor/link_text.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

std::string short_name(const SourceSpec& source) {
    switch (source.protocol().address.kind) {
        case Setting::Kind::record:
            return std::filesystem::path(source.address()).filename();
        case Setting::Kind::choice:
            return std::string(source.protocol().title);
        default:
            return source.address();
    }
}

}  // namespace

SourceBar::SourceBar() : layout_(new QHBoxLayout(this)), clock_(make_label({}, "clock")) {
    setObjectName("bar");
    layout_->setContentsMargins(14, 8, 22, 8);
    layout_->addWidget(make_label("Tactus", "brand"));
    layout_->addWidget(clock_);
    clock_->setMinimumWidth(72);
}

void SourceBar::set_sources(const std::vector<SourceSpec>& sources) {
    // Later, because one of its buttons may be what led here.
    if (sources_) {
        sources_->hide();
        sources_->deleteLater();
    }
    links_.clear();
    adjusters_.clear();
    sources_ = new QWidget;
    sources_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* row = new QHBoxLayout(sources_);
    row->setContentsMargins({});
    row->setSpacing(10);
    for (size_t i = 0; i < sources.size(); ++i) add_source(*row, i, sources[i], sources.size() == 1);
    row->addStretch();
    layout_->insertWidget(1, sources_, 1);
}

void SourceBar::add_source(QHBoxLayout& row, size_t index, const SourceSpec& source, bool alone) {
    const QString name = fontMetrics().elidedText(button_text(short_name(source)), Qt::ElideMiddle, 220);
    auto* picker = new QPushButton(alone ? tr("Source: %1").arg(name) : name);
    picker->setObjectName("source");
    picker->setToolTip(tr("Choose a serial port, a record or the simulated patient (Ctrl+O)"));
    picker->setFocusPolicy(Qt::TabFocus);
    if (index == 0) picker->setShortcut(QKeySequence::Open);
    connect(picker, &QPushButton::clicked, this, [this, index] { emit picker_wanted(index); });
    row.addWidget(picker);

    const Protocol& protocol = source.protocol();
    if (protocol.address.adjustable) {
        auto* box = new QComboBox;
        box->setObjectName("adjust");
        box->setAccessibleName(qstring(protocol.address.title));
        box->setFocusPolicy(Qt::TabFocus);
        box->setMaxVisibleItems(20);
        for (const Choice& choice : protocol.address.choices) box->addItem(qstring(choice.title), qstring(choice.name));
        box->setCurrentIndex(box->findData(qstring(source.address())));
        connect(box, &QComboBox::activated, this, [this, box, index, &protocol] {
            emit adjusted(index, qstring(protocol.address.name), box->currentData().toString());
        });
        adjusters_.push_back(box);
        row.addWidget(box);
    } else {
        adjusters_.push_back(nullptr);
    }
    if (!protocol.badge.empty()) row.addWidget(make_label(qstring(protocol.badge), "badge"), 0, Qt::AlignVCenter);
    links_.push_back(make_label({}, "link"));
    row.addWidget(links_.back());
    row.addSpacing(12);
}

void SourceBar::show_status(const std::vector<SourceStatus>& statuses) {
    clock_->setText(QTime::currentTime().toString("HH:mm:ss"));
    for (size_t i = 0; i < links_.size(); ++i) {
        links_[i]->setText("●  " + link_summary(statuses.at(i)));
        set_text_colour(*links_[i], statuses[i].state == LinkState::streaming ? colour::ecg : colour::technical);
        if (QComboBox* box = adjusters_[i]; box && !box->view()->isVisible()) {
            box->setCurrentIndex(box->findData(qstring(statuses[i].address)));
        }
    }
}

}  // namespace tactus::ui
