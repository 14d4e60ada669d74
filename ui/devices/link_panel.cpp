#include "ui/devices/link_panel.h"

#include <QDateTime>
#include <QFontDatabase>
#include <QGridLayout>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QScrollBar>

#include "core/record/staged_file.h"
#include "device/acquisition/link_log.h"
#include "ui/shared/theme.h"
#include "ui/shared/trace_area.h"

namespace tactus::ui {
namespace {

struct Figure {
    const char* name;
    const char* title;
    const char* unit;
    int decimals;
    std::optional<double> (*of)(const SourceStatus&);
};

using Value = std::optional<double>;

constexpr std::array<Figure, 6> figures{{
    {"measured_rate", "Measured rate", " Hz", 1, [](const SourceStatus& s) { return s.arriving_hz; }},
    {"lost_packets", "Lost packets", "", 0,
     [](const SourceStatus& s) { return s.bytes > 0 ? Value(s.device.lost_packets) : Value(); }},
    {"missing", "Missing", " s", 2,
     [](const SourceStatus& s) {
         return s.rate_hz ? Value(static_cast<double>(s.missing_samples) / *s.rate_hz) : Value();
     }},
    {"battery", "Battery", " %", 0, [](const SourceStatus& s) { return Value(s.device.battery_percent); }},
    {"round_trip", "Round trip", " ms", 0,
     [](const SourceStatus& s) {
         const auto& poll = s.last_poll;
         return poll && poll->sent_s ? Value(1000 * (poll->received_s - *poll->sent_s)) : Value();
     }},
    {"received", "Received", " kB", 1,
     [](const SourceStatus& s) { return Value(static_cast<double>(s.bytes) / 1000); }},
}};

QString hex_rows(std::string_view bytes) {
    constexpr size_t row = 16;
    QStringList rows;
    for (size_t at = 0; at < bytes.size(); at += row) {
        QByteArray part(bytes.data() + at, std::ssize(bytes.substr(at, row)));
        const QString hex = part.toHex(' ').toUpper();
        std::ranges::replace_if(
            part, [](char byte) { return byte < ' ' || byte > '~'; }, '.');
        rows << hex.leftJustified(3 * row + 2) + part;
    }
    return rows.join('\n');
}

}  // namespace

LinkPanel::LinkPanel(const BedView& bed, std::filesystem::path captures_folder)
    : bed_(bed),
      preview_(new TraceArea(bed)),
      bytes_(new QPlainTextEdit),
      hold_(new QPushButton(tr("Hold"))),
      captures_folder_(std::move(captures_folder)),
      capture_(make_button(tr("Save a capture"), "save_capture", "bug",
                           tr("The start of this link and its last minutes, byte for byte, for a bug report"))),
      saved_(make_label({}, "capture_saved")) {
    auto* grid = new QGridLayout;
    for (const Figure& figure : figures) {
        const int place = static_cast<int>(figures_.size());
        figures_.push_back(make_label({}, figure.name));
        figures_.back()->setProperty("isFigure", true);
        grid->addWidget(make_label(tr(figure.title), "caption"), 2 * (place / 3), place % 3);
        grid->addWidget(figures_.back(), 2 * (place / 3) + 1, place % 3);
        grid->setColumnStretch(place % 3, 1);
    }
    QFont fixed = QFontDatabase::systemFont(QFontDatabase::FixedFont);
    fixed.setFamilies({"DejaVu Sans Mono", fixed.family()});
    fixed.setPixelSize(11);
    bytes_->setObjectName("raw_bytes");
    bytes_->setAccessibleName(tr("Raw bytes"));
    bytes_->setFont(fixed);
    bytes_->setReadOnly(true);
    bytes_->setUndoRedoEnabled(false);
    bytes_->setLineWrapMode(QPlainTextEdit::NoWrap);
    hold_->setObjectName("hold");
    hold_->setToolTip(tr("Keep these bytes still, to read them"));
    hold_->setCheckable(true);
    auto* heading = new QHBoxLayout;
    heading->addWidget(make_label(tr("Raw bytes"), "heading"), 1);
    heading->addWidget(capture_);
    heading->addWidget(hold_);
    saved_->setWordWrap(true);
    saved_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    saved_->hide();
    connect(capture_, &QPushButton::clicked, this, &LinkPanel::save_capture);

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(10);
    layout->addWidget(preview_, 5);
    layout->addLayout(grid);
    layout->addLayout(heading);
    layout->addWidget(saved_);
    layout->addWidget(bytes_, 4);
    connect(&bed, &BedView::status_changed, this, &LinkPanel::show_status);
    follow({});
}

void LinkPanel::follow(std::optional<SourceId> source) {
    if (std::exchange(source_, source) != source) {
        hold_->setChecked(false);
        saved_->hide();
    }
    preview_->preview(source);
    show_status();
}

void LinkPanel::show_status() {
    const OpenSource* source = source_ ? bed_.find(*source_) : nullptr;
    for (size_t i = 0; i < figures.size(); ++i) {
        const Value value = source ? figures[i].of(source->status) : Value();
        figures_[i]->setText(value ? QString::number(*value, 'f', figures[i].decimals) + figures[i].unit : "---");
    }
    capture_->setEnabled(source && source->status.log);
    if (hold_->isChecked() || !isVisible()) return;
    bytes_->setPlainText(source ? hex_rows(source->status.last_bytes) : QString());
    bytes_->verticalScrollBar()->setValue(bytes_->verticalScrollBar()->maximum());
}

void LinkPanel::save_capture() {
    const OpenSource* source = source_ ? bed_.find(*source_) : nullptr;
    if (!source || !source->status.log) return;
    const std::string name =
        QDateTime::currentDateTime().toString("'capture-'yyyy-MM-dd-HHmmss-zzz'.txt'").toStdString();
    const std::filesystem::path path = captures_folder_ / name;
    const auto save = [path, log = source->status.log] {
        std::error_code ignored;
        std::filesystem::create_directories(path.parent_path(), ignored);
        StagedFile file(path, {.is_private = true});
        size_t position = 0;
        file.write(log->read(position));
        file.commit();
    };
    saving_.run(this, save, [this, path](const QString& problem) {
        const QString saved = tr("Saved %1. It holds the signal itself, so share it only with the subject's consent.");
        saved_->setText(problem.isEmpty() ? saved.arg(qstring(path.native())) : problem);
        saved_->show();
    });
}

}  // namespace tactus::ui
