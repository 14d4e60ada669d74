#include "ui/review/import_dialog.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFile>
#include <QFileInfo>
#include <QFontDatabase>
#include <QFormLayout>
#include <QLabel>
#include <QPainter>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QScrollArea>

#include "core/base/text.h"
#include "core/record/intervals/beat_list.h"
#include "core/record/text/text_format.h"
#include "ui/paper/wording.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double previewed_s = 6;
constexpr int64_t most_previewed = 20000;
constexpr size_t most_channels_shown = 64;
constexpr qsizetype most_guesses_shown = 5;

/// A channel's first seconds, as tall as the row allows.
class Sparkline : public QWidget {
public:
    Sparkline(std::vector<double> values, ChannelKind kind) : values_(std::move(values)), kind_(kind) {
        setMinimumSize(240, 44);
    }

private:
    void paintEvent(QPaintEvent* /*event*/) override {
        double low = INFINITY;
        double high = -INFINITY;
        for (const double value : values_) {
            low = std::fmin(low, value);
            high = std::fmax(high, value);
        }
        QPainter painter(this);
        painter.fillRect(rect(), colour::screen);
        painter.setPen(colour_of(kind_));
        const auto point = [&](size_t i) {
            const double share = high > low ? (values_[i] - low) / (high - low) : 0.5;
            return QPointF(width() * static_cast<double>(i) / static_cast<double>(values_.size()),
                           2 + (height() - 5) * (1 - share));
        };
        for (size_t i = 1; i < values_.size(); ++i) {
            if (std::isfinite(values_[i] - values_[i - 1])) painter.drawLine(point(i - 1), point(i));
        }
    }

    std::vector<double> values_;
    ChannelKind kind_;
};

QString guesses_text(const RecordInfo& info) {
    QStringList lines;
    for (const Guess& guess : info.guesses) {
        const QString what = qstring(guess.what).replace('-', ' ');
        const QString subject = guess.channel && *guess.channel < info.channels.size()
                                    ? QObject::tr("%1 of %2").arg(what, qstring(info.channels[*guess.channel].name))
                                    : what;
        lines << QObject::tr("Guessed %1: %2, because %3.").arg(subject, qstring(guess.value), qstring(guess.reason));
    }
    if (const qsizetype more = lines.size() - most_guesses_shown; more > 1)
        lines = lines.first(most_guesses_shown) << QObject::tr("And %1 more guesses.").arg(more);
    return lines.join('\n');
}

QComboBox* make_box(const QString& name, const QString& title) {
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setAccessibleName(title);
    return box;
}

}  // namespace

struct ImportDialog::Reading {
    RecordInfo info;
    std::vector<std::vector<double>> openings;
    QString missing_rate;

    static Reading of(const std::filesystem::path& path, const OpenOptions& options) {
        Reading reading;
        try {
            const std::unique_ptr<Record> record = open_record(path, options);
            reading.info = record->info();
            for (size_t i = 0; i < std::min(reading.info.channels.size(), most_channels_shown); ++i) {
                const Channel& channel = reading.info.channels[i];
                const double wanted =
                    channel.kind() == ChannelKind::intervals ? INFINITY : previewed_s * channel.rate_hz;
                const auto most = static_cast<double>(std::min(reading.info.samples[i], most_previewed));
                record->read(i, 0, reading.openings.emplace_back(static_cast<size_t>(std::min(wanted, most))));
            }
        } catch (const UnknownRate& error) {
            reading.info = info_without_rate(path, options);
            reading.info.guesses.clear();
            reading.missing_rate = sentence(error.reason());
        }
        return reading;
    }
};

ImportDialog::ImportDialog(const QString& path, ImportMemory memory, Background& jobs, const Open& open,
                           QWidget* parent)
    : FormDialog(tr("Import %1").arg(QFileInfo(path).fileName()), tr("Open"), parent),
      path_(path),
      memory_(std::move(memory)),
      jobs_(jobs),
      time_column_(make_box("time_column", tr("Time column"))),
      time_unit_(make_box("time_unit", tr("Unit of the times"))),
      rate_(new QDoubleSpinBox),
      channels_(new QScrollArea),
      summary_(make_label(tr("Reading…"), "import_summary")),
      guesses_(make_label({}, "import_guesses")) {
    setObjectName("import_dialog");
    resize(820, 600);
    add_text_preview();
    add_timing_rows();
    channels_->setWidgetResizable(true);
    channels_->setFrameShape(QFrame::NoFrame);
    channels_->setMinimumHeight(110);
    form->addRow(channels_);
    for (QLabel* label : {summary_, guesses_}) {
        label->setWordWrap(true);
        form->addRow(label);
    }
    set_text_colour(*guesses_, colour::technical);
    remember_ = new QCheckBox(tr("Read all files with this header so"));
    remember_->setObjectName("remember");
    remember_->setChecked(true);
    auto* last_row = new QHBoxLayout;
    last_row->addWidget(remember_);
    last_row->addWidget(buttons);
    form->addRow(last_row);
    go->setEnabled(false);
    connect(go, &QPushButton::clicked, this, [this, open] {
        open(options_, remember_->isChecked() ? header_key_ : std::string());
        accept();
    });
    read_again();
}

void ImportDialog::add_text_preview() {
    constexpr qint64 previewed_bytes = 3000;
    QFile file(path_);
    const std::string opening = file.open(QIODevice::ReadOnly) ? file.read(previewed_bytes).toStdString() : "";
    if (opening.empty() || match_text(opening, {}) == Match::no) return;
    auto* preview = new QPlainTextEdit(qstring(to_utf8(opening)));
    preview->setObjectName("preview");
    preview->setReadOnly(true);
    preview->setLineWrapMode(QPlainTextEdit::NoWrap);
    preview->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    preview->setFixedHeight(120);
    form->addRow(preview);
}

void ImportDialog::add_timing_rows() {
    time_unit_->addItem(tr("Unit: find it"), "");
    for (const char* unit : {"s", "ms", "us", "ns", "min"}) time_unit_->addItem(unit, unit);
    time_row_ = new QHBoxLayout;
    time_row_->addWidget(time_column_, 1);
    time_row_->addWidget(time_unit_);
    form->addRow(tr("Time column"), time_row_);
    rate_->setObjectName("file_rate");
    rate_->setRange(0, highest_record_rate_hz);
    rate_->setDecimals(3);
    rate_->setSpecialValueText(tr("From the file"));
    rate_->setButtonSymbols(QAbstractSpinBox::NoButtons);
    form->addRow(tr("Samples a second"), rate_);
    for (QComboBox* box : {time_column_, time_unit_}) {
        connect(box, &QComboBox::activated, this, [this] {
            options_.time_column = time_column_->currentData().toString().toStdString();
            options_.time_unit = time_unit_->currentData().toString().toStdString();

            // Other columns become the channels.
            options_.units.clear();
            options_.kinds.clear();
            read_again();
        });
    }
    connect(rate_, &QDoubleSpinBox::valueChanged, this, [this](double hz) {
        options_.rate_hz = hz > 0 ? std::optional(hz) : std::nullopt;
        go->setEnabled(hz > 0);
        read_again();
    });
}

void ImportDialog::read_again() {
    const int number = ++*latest_reading_;
    const auto reading = std::make_shared<Reading>();
    jobs_.run(
        this,
        [reading, number, latest = latest_reading_, path = path_.toStdString(), options = options_] {
            if (number == *latest) *reading = Reading::of(path, options);
        },
        [this, reading, number](const QString& problem) {
            if (number != *latest_reading_) return;
            if (problem.isEmpty()) return show_reading(*reading);
            summary_->setText(problem);
            guesses_->clear();
            go->setEnabled(false);
        });
}

void ImportDialog::show_reading(const Reading& reading) {
    const RecordInfo& info = reading.info;
    if (!std::exchange(was_read_, true)) {
        header_key_ = info.header_key;
        remember_->setVisible(!header_key_.empty());
        time_column_->addItem(tr("Find it"), "");
        time_column_->addItem(tr("None"), "none");
        for (const std::string& column : info.columns) time_column_->addItem(qstring(column), qstring(column));
        form->setRowVisible(time_row_, !info.columns.empty());
        form->setRowVisible(rate_, !header_key_.empty());
        if (const std::optional<OpenOptions> choice = memory_.find(header_key_); choice && options_ == OpenOptions()) {
            options_ = *choice;
            show_choices();
            return read_again();
        }
    }
    show_channels(reading);
    guesses_->setText(guesses_text(info));
    const bool has_rate = reading.missing_rate.isEmpty();
    go->setEnabled(has_rate);
    if (!has_rate) {
        summary_->setText(
            tr("%1 Type the rate above, or for a list of RR intervals choose that kind.").arg(reading.missing_rate));
    } else if (is_beat_list(info)) {
        summary_->setText(tr("%1 of beats, with no waveform.").arg(length_text(info.duration_s())));
    } else {
        summary_->setText(
            tr("%1 at %2 samples a second.").arg(length_text(info.duration_s())).arg(info.channels[0].rate_hz));
    }
    if (!has_rate && !rate_->hasFocus()) {
        rate_->setFocus();
        rate_->selectAll();
    }
}

void ImportDialog::show_choices() {
    const QSignalBlocker blocker(rate_);
    rate_->setValue(options_.rate_hz.value_or(0));
    time_column_->setCurrentIndex(std::max(time_column_->findData(qstring(options_.time_column)), 0));
    time_unit_->setCurrentIndex(std::max(time_unit_->findData(qstring(options_.time_unit)), 0));
}

void ImportDialog::show_channels(const Reading& reading) {
    auto* rows = new QWidget;
    auto* grid = new QGridLayout(rows);
    grid->setContentsMargins({});
    grid->setColumnStretch(3, 1);
    const std::vector<Channel>& channels = reading.info.channels;
    const bool is_list = is_beat_list(reading.info);
    const int count = static_cast<int>(is_list ? 1 : std::min(channels.size(), most_channels_shown));
    for (int row = 0; row < count; ++row) {
        const Channel& channel = channels[row];
        const std::string key = is_list ? "" : std::to_string(row);
        QComboBox* kind = make_box(QString("kind_%1").arg(row), tr("Kind"));
        kind->addItems({tr("ECG"), tr("Heart sound"), tr("Pulse"), tr("Breathing"), tr("Motion"), tr("RR intervals"),
                        tr("Other")});
        kind->setCurrentIndex(static_cast<int>(channel.kind()));
        connect(kind, &QComboBox::activated, this, [this, key, is_list](int index) {
            const auto chosen = static_cast<ChannelKind>(index);
            if (is_list) options_.units.clear();
            if (is_list) options_.kinds.clear();
            options_.kinds[key.empty() && chosen != ChannelKind::intervals ? "0" : key] = chosen;
            read_again();
        });
        QComboBox* unit = make_box(QString("unit_%1").arg(row), tr("Unit"));
        QStringList units = is_list ? QStringList{tr("Unit: find it"), "ms", "s"}
                                    : QStringList{qstring(channel.unit), "mV", "uV", "V", "counts"};
        units.removeDuplicates();
        unit->addItems(units);
        if (is_list && options_.units.contains(key)) unit->setCurrentText(qstring(options_.units[key]));
        connect(unit, &QComboBox::activated, this, [this, key, unit, is_list](int index) {
            options_.units[key] = unit->currentText().toStdString();
            if (is_list && index == 0) options_.units.clear();
            read_again();
        });
        grid->addWidget(make_label(fontMetrics().elidedText(qstring(channel.name), Qt::ElideMiddle, 170)), row, 0);
        grid->addWidget(kind, row, 1);
        grid->addWidget(unit, row, 2);
        if (row < std::ssize(reading.openings))
            grid->addWidget(new Sparkline(reading.openings[row], channel.kind()), row, 3);
    }
    grid->setRowStretch(count, 1);
    channels_->setWidget(rows);
}

}  // namespace tactus::ui
