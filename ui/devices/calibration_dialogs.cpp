#include "ui/devices/calibration_dialogs.h"

#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QPainter>
#include <QProgressBar>
#include <QPushButton>

#include "core/base/input_error.h"
#include "device/acquisition/calibration_run.h"
#include "ui/shared/theme.h"
#include "ui/shared/trace_area.h"

namespace tactus::ui {
namespace {

/// Instructions, something to look at, one number to give, a result, and Apply.
class GuidedDialog : public QDialog {
public:
    GuidedDialog(const QString& title, const QString& instructions, QWidget* parent)
        : QDialog(parent),
          layout_(new QVBoxLayout(this)),
          row_(new QHBoxLayout),
          number_(new QDoubleSpinBox),
          result_(make_label({}, "result")) {
        setWindowTitle(title);
        setAttribute(Qt::WA_DeleteOnClose);
        setMinimumWidth(620);
        QLabel* text = make_label(instructions);
        text->setWordWrap(true);
        result_->setWordWrap(true);
        result_->setMinimumHeight(36);
        number_->setObjectName("known");
        number_->setButtonSymbols(QAbstractSpinBox::NoButtons);
        auto* buttons = new QDialogButtonBox;
        apply_ = buttons->addButton(tr("Apply"), QDialogButtonBox::AcceptRole);
        apply_->setObjectName("apply");
        buttons->addButton(tr("Cancel"), QDialogButtonBox::RejectRole);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(buttons, &QDialogButtonBox::accepted, this, [this] { attempt([this] { apply(); }); });
        layout_->setContentsMargins(20, 20, 20, 16);
        layout_->setSpacing(12);
        layout_->addWidget(text);
        layout_->addLayout(row_);
        layout_->addWidget(result_);
        layout_->addWidget(buttons);
    }

protected:
    /// Closes the dialog if it succeeds.
    virtual void apply() = 0;

    void ask_for(const QString& title, double lowest, double highest, double usual, const QString& unit, int decimals) {
        number_->setDecimals(decimals);
        number_->setRange(lowest, highest);
        number_->setValue(usual);
        number_->setSuffix(" " + unit);
        number_->setAccessibleName(title);
        row_->addWidget(make_label(title));
        row_->addWidget(number_);
    }

    void attempt(const std::function<void()>& action) {
        try {
            action();
        } catch (const InputError& error) {
            tell(qstring(error.what()), colour::technical);
        }
    }

    void tell(const QString& text, const QColor& colour) {
        result_->setText(text);
        set_text_colour(*result_, colour);
    }

    QVBoxLayout* layout_;
    QHBoxLayout* row_;
    QDoubleSpinBox* number_;
    QLabel* result_;
    QPushButton* apply_;
};

class DeviceCalibration : public GuidedDialog {
public:
    DeviceCalibration(Calibrated what, BedView& bed, const OpenSource& source,
                      std::function<void(const SourceSpec&)> use, QWidget* parent)
        : GuidedDialog(what == Calibrated::rate ? tr("Calibrate the sample rate") : tr("Calibrate the gain"),
                       what == Calibrated::rate
                           ? tr("Hold the sensor against a ticking clock, or feed it anything else whose period you "
                                "know. When the ticks stand out below, press Measure.")
                           : tr("Take the leads off the person, and feed the input a square pulse of known height. "
                                "When it shows below without clipping, press Measure."),
                       parent),
          what_(what),
          bed_(bed),
          source_(source.spec),
          id_(source.status.id),
          use_(std::move(use)),
          progress_(new QProgressBar) {
        auto* preview = new TraceArea(bed);
        preview->setMinimumHeight(180);
        preview->set_view({.shows_marks = false});
        preview->preview(id_);
        layout_->insertWidget(1, preview, 1);
        what == Calibrated::rate ? ask_for(tr("One tick every"), 0.02, 10, 1, "s", 4)
                                 : ask_for(tr("Pulse height"), 0.01, 1000, 1, "mV", 3);
        auto* measure = new QPushButton(tr("Measure"));
        measure->setObjectName("measure");
        progress_->setTextVisible(false);
        progress_->setValue(0);
        row_->addWidget(measure);
        row_->addWidget(progress_, 1);
        measure->setDefault(true);
        apply_->setEnabled(false);
        connect(measure, &QPushButton::clicked, this, &DeviceCalibration::begin);
        connect(&bed, &BedView::status_changed, this, &DeviceCalibration::check);
    }

private:
    double needed_s() const { return what_ == Calibrated::rate ? 10 * std::max(1.0, number_->value()) : 4; }

    void begin() {
        run_ = std::make_shared<CalibrationRun>(source_);
        bed_.send(&Bed::attach, run_, id_);
        apply_->setEnabled(false);
        const bool stored = source_.protocol().make_driver(source_)->replays_captures();
        tell(stored ? tr("Waiting for the next whole capture…") : tr("Measuring…"), colour::quiet_text);
    }

    void check() {
        if (!run_) return;
        const bool done = run_->has(needed_s());
        progress_->setValue(done ? 100 : static_cast<int>(100 * run_->gathered_s() / needed_s()));
        if (done) attempt([this] { conclude(*std::exchange(run_, nullptr)); });
    }

    void conclude(const CalibrationRun& run) {
        if (what_ == Calibrated::rate) {
            found_ = run.with_true_rate(number_->value());
            const double fast = *found_->number("fast");
            QString text = tr("The true rate is %1 Hz.").arg(run.rate_of(*found_), 0, 'f', 2);
            if (fast != 0)
                text += (fast > 0 ? tr(" The device runs %1% fast.") : tr(" The device runs %1% slow."))
                            .arg(std::abs(fast), 0, 'f', 2);
            tell(text, colour::ecg);
        } else {
            found_ = run.with_gain(number_->value());
            tell(tr("1 mV is %1 counts, and 0 mV is at %2.")
                     .arg(*found_->number("counts_per_mv"))
                     .arg(*found_->number("zero")),
                 colour::ecg);
        }
        apply_->setEnabled(true);
        apply_->setDefault(true);
    }

    void apply() override {
        use_(*found_);
        accept();
    }

    Calibrated what_;
    BedView& bed_;
    SourceSpec source_;
    SourceId id_;
    std::function<void(const SourceSpec&)> use_;
    QProgressBar* progress_;
    std::shared_ptr<CalibrationRun> run_;
    std::optional<SourceSpec> found_;
};

constexpr int line_mm = 100;

class MillimetreLine : public QWidget {
public:
    explicit MillimetreLine(double pixels_per_mm) : pixels_per_mm_(pixels_per_mm) {
        setMinimumSize(static_cast<int>(line_mm * pixels_per_mm) + 8, 48);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(colour::ecg);
        const double left = std::round((width() - line_mm * pixels_per_mm_) / 2) + 0.5;
        painter.drawLine(QLineF(left, 40.5, left + line_mm * pixels_per_mm_, 40.5));
        for (int mm = 0; mm <= line_mm; mm += 10) {
            const double x = left + mm * pixels_per_mm_;
            painter.drawLine(QLineF(x, mm % line_mm == 0 ? 8 : 28, x, 40.5));
        }
    }

private:
    double pixels_per_mm_;
};

class ScreenCalibration : public GuidedDialog {
public:
    ScreenCalibration(StoredDevices& devices, QWidget* parent)
        : GuidedDialog(tr("Calibrate the screen"),
                       tr("This line should be %1 mm long. Hold a ruler against it and enter what it is, so that mm/s "
                          "and mm/mV are true.")
                           .arg(line_mm),
                       parent),
          devices_(devices) {
        layout_->insertWidget(1, new MillimetreLine(pixels_per_mm(*parent, devices.screen_factor())));
        ask_for(tr("By the ruler it is"), 20, 400, line_mm, "mm", 1);
        row_->addStretch();
    }

private:
    void apply() override {
        const double factor = devices_.screen_factor() * line_mm / number_->value();
        devices_.change(
            this, [factor](const DeviceStore& store) { store.set_screen_factor(factor); },
            [this](const QString& problem) { problem.isEmpty() ? accept() : tell(problem, colour::technical); });
    }

    StoredDevices& devices_;
};

}  // namespace

QDialog* make_device_calibration(Calibrated what, BedView& bed, const OpenSource& source,
                                 std::function<void(const SourceSpec&)> apply, QWidget* parent) {
    return new DeviceCalibration(what, bed, source, std::move(apply), parent);
}

QDialog* make_screen_calibration(StoredDevices& devices, QWidget* parent) {
    return new ScreenCalibration(devices, parent);
}

}  // namespace tactus::ui
