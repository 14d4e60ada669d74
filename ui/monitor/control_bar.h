// The row of keys under the traces.
#pragma once

#include <QFrame>

#include "device/bed/settings_file.h"
#include "ui/shared/trace_area.h"

class QHBoxLayout;

namespace tactus::ui {

class IconKey;

/// At the left what shapes the picture, and at the right what is done with it.
class ControlBar : public QFrame {
    Q_OBJECT

public:
    /// Its choices are remembered in the settings.
    explicit ControlBar(SettingsFile& settings);

    ViewChoice view() const { return view_; }
    FilterChoice filter() const { return filter_; }
    QString filter_text() const;

    void show_channels(const std::vector<ChannelEntry>& channels);
    void show_recording(bool running, double duration_s);

    bool shows_trend() const;
    bool is_frozen() const;
    void set_frozen(bool frozen);

signals:
    void view_changed();
    void channels_chosen(const std::vector<bool>& shown);
    void frozen_changed(bool frozen);
    void record_pressed(bool with_lead_in);
    void print_pressed();

    /// The name is empty for a mark that is only numbered.
    void mark_pressed(const QString& name);

private:
    IconKey* add_setting(const char* icon_name, const QString& title, const char* name, const QString& help);
    IconKey* add_key(const char* icon_name, const QString& text, const char* name, const QKeySequence& key,
                     const QString& help);
    void fill_scale_menu(IconKey& key, std::optional<double> ViewChoice::*scale, const QString& unit,
                         const std::vector<double>& values);
    void fill_curve_menu(IconKey& key);
    void add_action_keys();
    void name_filter();
    void recall();
    void remember();

    SettingsFile& settings_;
    QHBoxLayout* row_;
    IconKey* leads_;
    IconKey* gain_;
    IconKey* filters_;
    IconKey* trend_;
    IconKey* freeze_;
    IconKey* record_back_;
    IconKey* record_;
    FilterChoice filter_;
    ViewChoice view_;
};

}  // namespace tactus::ui
