// The controls under the traces.
#pragma once

#include <QFrame>

#include "device/bed/settings_file.h"
#include "ui/shared/trace_area.h"

class QComboBox;
class QHBoxLayout;
class QPushButton;

namespace tactus::ui {

/// Along the bottom: leads, gain, speed, filters, curve, trend, freeze and record.
class ControlBar : public QFrame {
    Q_OBJECT

public:
    /// Its choices are remembered in the settings.
    explicit ControlBar(SettingsFile& settings);

    ViewChoice view() const;
    FilterChoice filter() const { return filter_; }

    void show_channels(const std::vector<ChannelEntry>& channels);
    void show_recording(bool running, double duration_s);

    bool shows_trend() const;
    void set_frozen(bool frozen);

signals:
    void view_changed();
    void filter_changed();
    void channels_chosen(const std::vector<bool>& shown);
    void frozen_changed(bool frozen);
    void record_pressed();
    void mark_pressed();

private:
    void add(const QString& title, QWidget* control, const char* name);
    QComboBox* add_scale(const QString& title, const char* name, const QString& automatic, const QString& unit,
                         const std::vector<double>& values);
    QPushButton* add_menu(const QString& title, const char* name);
    QPushButton* add_switch(const QString& text, const char* name, const QKeySequence& key, const QString& help);
    void fill_filter_menu();
    void fill_curve_menu(QPushButton& button);
    void name_filter();
    void recall();
    void remember();

    /// Millimetres a millivolt mean nothing on a trace in counts.
    void set_calibrated(bool calibrated);

    SettingsFile& settings_;
    QHBoxLayout* row_;
    QPushButton* leads_;
    QComboBox* gain_;
    QComboBox* speed_;
    QPushButton* filters_;
    QPushButton* marks_;
    QPushButton* trend_;
    QPushButton* freeze_;
    QPushButton* record_;
    FilterChoice filter_;
    Order order_ = Order::cubic;
    bool shows_samples_ = false;
};

}  // namespace tactus::ui
