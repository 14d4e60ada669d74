#include "ui/devices/start_panel.h"

#include <QApplication>
#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/devices/device_finder.h"
#include "ui/shared/source_dialog.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int panel_px = 340;

/// A link that is still being tried may yet open, but the user may also want another.
bool has_failed(const OpenSource& source) {
    return source.status.never_opened();
}

}  // namespace

StartPanel::StartPanel(BedView& bed, StoredDevices& devices)
    : bed_(bed),
      devices_(devices),
      finder_(new DeviceFinder(DeviceFinder::Lists::likely_sensors)),
      problem_(make_label({}, "start_problem")),
      close_(make_button({}, "close_start", "x-lg", tr("Close this list; the Devices page has it too"))),
      simulate_(
          make_button(tr("Simulated patient"), "simulate", "heart-pulse", tr("Try the monitor without a sensor"))) {
    setObjectName("start");
    setFixedWidth(panel_px);
    close_->setAccessibleName(tr("Close"));
    close_->setFlat(true);
    problem_->setWordWrap(true);
    problem_->hide();
    QLabel* hint = make_label(tr("Click one. Its speed, protocol and sample rate are found by listening."), "caption");
    hint->setWordWrap(true);
    QPushButton* other = make_button(tr("By address…"), "other_source", "plug",
                                     tr("A Wi-Fi board, an LSL stream, a built-in port or a replay"));
    QPushButton* review =
        make_button(tr("Review a record"), "start_review", "journal-medical", tr("Read a file that you have"));

    auto* title = new QHBoxLayout;
    title->addWidget(make_label(tr("Connect a sensor"), "start_title"), 1);
    title->addWidget(close_);
    auto* others = new QHBoxLayout;
    others->addWidget(other);
    others->addWidget(review);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(14, 12, 14, 12);
    column->addLayout(title);
    column->addWidget(hint);
    column->addWidget(finder_, 1);
    column->addWidget(problem_);
    column->addWidget(simulate_);
    column->addLayout(others);

    connect(finder_, &DeviceFinder::chosen, this, &StartPanel::connect_to);
    connect(finder_, &DeviceFinder::port_plugged_in, this, &StartPanel::offer);
    connect(simulate_, &QPushButton::clicked, this, [this] { connect_to(SourceSpec::parse("sim:normal")); });
    connect(review, &QPushButton::clicked, this, &StartPanel::review_asked);
    connect(other, &QPushButton::clicked, this, [this] {
        const auto replaced = bed_.sources().size() == 1 ? std::optional(bed_.sources()[0].status.id) : std::nullopt;
        (new SourceDialog(bed_, devices_, {.replaced = replaced}, window()))->open();
    });
    connect(close_, &QPushButton::clicked, this, [this] {
        offered_at_version_.reset();
        follow_bed();
    });
    connect(&bed, &BedView::status_changed, this, &StartPanel::follow_bed);
    connect(&bed, &BedView::sources_changed, this, &StartPanel::follow_bed);
    hide();
}

void StartPanel::offer() {
    if (std::ranges::any_of(bed_.sources(), &OpenSource::is_real_device)) return;
    offered_at_version_ = bed_.now().sources_version;
    follow_bed();
}

/// A port's path goes to whatever is plugged in next, so a port is always listened to. A radio's address is one
/// device's.
void StartPanel::connect_to(SourceSpec source) {
    if (std::exchange(is_connecting_, true)) return;
    const bool is_port = source.link() && source.link()->kind == LinkAddress::Kind::serial;
    const auto known = std::ranges::find(devices_.all(), source.address(),
                                         [](const KnownDevice& one) { return one.source.address(); });
    if (known != devices_.all().end() && (!is_port || known->source.device() == source.device()))
        source = known->source;
    std::vector<SourceId> failed;
    for (const OpenSource& open : bed_.sources()) {
        if (has_failed(open)) failed.push_back(open.status.id);
    }
    const auto replace = [source, failed](Bed& bed) {
        for (const SourceId id : failed) bed.close(id);
        bed.open({source});
    };
    bed_.request(this, replace, [this](const QString& problem) {
        is_connecting_ = false;
        problem_->setText(problem);
        problem_->setHidden(problem.isEmpty());
    });
}

void StartPanel::follow_bed() {
    const std::vector<OpenSource>& sources = bed_.sources();
    const bool is_idle = std::ranges::all_of(sources, has_failed);
    if (offered_at_version_ != bed_.now().sources_version) offered_at_version_.reset();
    finder_->watch_ports(std::ranges::none_of(sources, &OpenSource::is_real_device));
    close_->setHidden(is_idle);
    simulate_->setVisible(is_idle);
    const bool shows = is_idle || offered_at_version_;

    // Or the focus would pass to the next key, which Space would then press.
    if (!shows && isAncestorOf(QApplication::focusWidget())) parentWidget()->setFocus();
    setVisible(shows);
}

}  // namespace tactus::ui
