#include "ui/monitor/control_bar.h"

#include <QActionGroup>
#include <QHBoxLayout>
#include <QMenu>

#include "device/bed/bed_settings.h"
#include "ui/monitor/mark_key.h"
#include "ui/paper/wording.h"
#include "ui/shared/filter_menu.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

/// By Order.
constexpr std::array<const char*, order_titles.size()> curve_names{"Steps", "Straight", "Rounded", "Smooth", "Ideal"};

}  // namespace

ControlBar::ControlBar(SettingsFile& settings) : settings_(settings), row_(new QHBoxLayout(this)) {
    recall();
    setObjectName("keys");
    row_->setContentsMargins(6, 4, 6, 4);
    row_->setSpacing(2);
    leads_ =
        add_setting("layers", tr("Leads"), "leads", tr("Which traces show. L switches between all and the usual ones"));
    gain_ = add_setting("arrow-down-up", tr("Size"), "gain",
                        tr("How tall a millivolt is. A trace in counts is always fitted"));
    fill_scale_menu(*gain_, &ViewChoice::mm_per_mv, "mm/mV", {2.5, 5, 10, 20, 40});
    fill_scale_menu(*add_setting("arrow-left-right", tr("Speed"), "speed", tr("How fast the traces sweep")),
                    &ViewChoice::mm_per_s, "mm/s", {12.5, 25, 50, 100});
    filters_ = add_setting("funnel", tr("Filter"), "filter", {});
    fill_filter_menu(*filters_->menu(), filter_, [this](std::optional<FilterChoice> choice) {
        filter_ = choice.value_or(filter_);
        name_filter();
        emit view_changed();
    });
    name_filter();
    fill_curve_menu(*add_setting("bezier2", tr("Curve"), "curve", tr("How the samples of a slow source are joined")));
    row_->addStretch();
    add_action_keys();
    connect(this, &ControlBar::view_changed, this, &ControlBar::remember);
    show_channels({});
    show_recording(false, 0);
}

void ControlBar::add_action_keys() {
    IconKey* letters = add_key("type", tr("Letters"), "marks", Qt::Key_M, tr("The letters P to U on their peaks"));
    trend_ =
        add_key("graph-up", tr("Trends"), "show_trend", Qt::Key_T, tr("The readings of the last minutes or hours"));
    freeze_ = add_key("snow", tr("Freeze"), "freeze", Qt::Key_Space,
                      tr("Hold the picture and scroll back; all else goes on"));
    row_->addWidget(make_mark_key(settings_, [this](const QString& name) { emit mark_pressed(name); }));
    IconKey* print =
        add_key("printer", tr("Print"), "print", Qt::Key_P, tr("Print the last 10 s as a strip, and keep it as a PDF"));
    record_back_ = add_key("rewind-fill", tr("Record −5 min"), "record_back", QKeySequence("Ctrl+Shift+R"),
                           tr("Start a recording that begins five minutes ago"));
    record_ =
        add_key("record-circle", {}, "record", QKeySequence("Ctrl+R"), tr("Keep the raw samples in a file, or stop"));
    record_->setFixedWidth(88);
    for (IconKey* key : {letters, trend_, freeze_, record_}) key->setCheckable(true);
    letters->setChecked(view_.shows_marks);
    trend_->setChecked(settings_.value("view/trend").toBool());
    connect(letters, &QPushButton::toggled, this, [this](bool on) {
        view_.shows_marks = on;
        emit view_changed();
    });
    connect(trend_, &QPushButton::toggled, this, &ControlBar::view_changed);
    connect(freeze_, &QPushButton::toggled, this, &ControlBar::frozen_changed);
    connect(print, &QPushButton::clicked, this, &ControlBar::print_pressed);
    for (IconKey* key : {record_back_, record_})
        connect(key, &QPushButton::clicked, this, [this, key] { emit record_pressed(key == record_back_); });
}

void ControlBar::recall() {
    const auto index = [&](const char* key, auto usual, size_t count) {
        const uint number = settings_.value(key, static_cast<uint>(usual)).toUInt();
        return number < count ? static_cast<decltype(usual)>(number) : usual;
    };
    filter_ = stored_filter(settings_);
    view_.order = index("view/order", view_.order, order_titles.size());
    view_.shows_samples = settings_.value("view/dots").toBool();
    view_.shows_marks = settings_.value("view/marks", true).toBool();
    view_.shows_derived_breathing = settings_.value("view/derived_breathing", true).toBool();
}

void ControlBar::remember() {
    store_filter(filter_, settings_);
    settings_.set("view/order", static_cast<int>(view_.order));
    settings_.set("view/dots", view_.shows_samples);
    settings_.set("view/marks", view_.shows_marks);
    settings_.set("view/derived_breathing", view_.shows_derived_breathing);
    settings_.set("view/trend", trend_->isChecked());
    settings_.set("view/gain", view_.mm_per_mv.value_or(0));
    settings_.set("view/speed", view_.mm_per_s.value_or(0));
}

bool ControlBar::shows_trend() const {
    return trend_->isChecked();
}

IconKey* ControlBar::add_setting(const char* icon_name, const QString& title, const char* name, const QString& help) {
    auto* key = new IconKey(icon_name, {}, name, title);
    key->setToolTip(help);
    row_->addWidget(key);
    return key;
}

IconKey* ControlBar::add_key(const char* icon_name, const QString& text, const char* name, const QKeySequence& key,
                             const QString& help) {
    auto* button = new IconKey(icon_name, text, name);
    give_key(*button, key, help);
    row_->addWidget(button);
    return button;
}

void ControlBar::fill_scale_menu(IconKey& key, std::optional<double> ViewChoice::*scale, const QString& unit,
                                 const std::vector<double>& values) {
    const double stored = settings_.value("view/" + key.objectName()).toDouble();
    if (std::ranges::count(values, stored) > 0) view_.*scale = stored;
    auto* one_scale = new QActionGroup(&key);
    const auto offer = [&](const QString& text, std::optional<double> value) {
        QAction* action = key.menu()->addAction(text, this, [=, this, &key] {
            view_.*scale = value;
            key.setText(text);
            emit view_changed();
        });
        action->setCheckable(true);
        action->setChecked(value == view_.*scale);
        action->setActionGroup(one_scale);
        if (action->isChecked()) key.setText(text);
    };
    offer(tr("Automatic"), std::nullopt);
    for (const double value : values) offer(QString::number(value) + ' ' + unit, value);
}

void ControlBar::fill_curve_menu(IconKey& key) {
    QMenu* menu = key.menu();
    auto* one_order = new QActionGroup(menu);
    for (size_t i = 0; i < order_titles.size(); ++i) {
        const auto order = static_cast<Order>(i);
        const QString name = tr(curve_names.at(i));
        QAction* action = menu->addAction(tr("%1 (%2)").arg(name, qstring(order_titles[i]).toLower()), this,
                                          [this, &key, order, name] {
                                              view_.order = order;
                                              key.setText(name);
                                              emit view_changed();
                                          });
        action->setCheckable(true);
        action->setChecked(order == view_.order);
        action->setActionGroup(one_order);
        if (order == view_.order) key.setText(name);
    }
    menu->addSeparator();
    QAction* dots = menu->addAction(tr("True samples as dots"), this, [this](bool on) {
        view_.shows_samples = on;
        emit view_changed();
    });
    dots->setCheckable(true);
    dots->setChecked(view_.shows_samples);
}

QString ControlBar::filter_text() const {
    return filters_->toolTip();
}

void ControlBar::name_filter() {
    filters_->setToolTip(band_text(filter_.band) + filter_extras_text(filter_));
    filters_->setText(ui::filter_text(filter_));
}

void ControlBar::show_channels(const std::vector<ChannelEntry>& channels) {
    QMenu* menu = leads_->menu();
    for (QAction* action : menu->actions()) {
        menu->removeAction(action);
        action->deleteLater();
    }
    std::vector<bool> shown;
    QStringList names;
    for (const ChannelEntry& channel : channels) {
        shown.push_back(channel.shown);
        if (channel.shown) names << button_text(channel.name);
    }
    const auto offer = [&](const QString& text, const std::vector<bool>& choice) {
        return menu->addAction(text, this, [this, choice] { emit channels_chosen(choice); });
    };
    for (size_t i = 0; i < channels.size(); ++i) {
        std::vector<bool> toggled = shown;
        toggled[i] = !shown[i];
        QAction* action = offer(
            button_text(channels[i].source.isEmpty() ? channels[i].name : channels[i].source + ": " + channels[i].name),
            toggled);
        action->setCheckable(true);
        action->setChecked(shown[i]);
    }
    if (channels.size() > 1) {
        menu->addSeparator();
        offer(tr("All"), std::vector(channels.size(), true));
        std::vector top(channels.size(), false);
        top[std::find(shown.begin(), shown.end(), true) - shown.begin()] = true;
        offer(tr("Top one only"), top);
    }
    QAction* derived = menu->addAction(tr("Breathing from the ECG, where there is no belt"), this, [this](bool on) {
        view_.shows_derived_breathing = on;
        emit view_changed();
    });
    derived->setCheckable(true);
    derived->setChecked(view_.shows_derived_breathing);
    const QString list = names.join(", ");
    leads_->setText(names.isEmpty() ? tr("None") : list.size() <= 14 ? list : tr("%1 shown").arg(names.size()));
    leads_->setEnabled(!channels.empty());

    // Millimetres a millivolt mean nothing on a trace in counts.
    gain_->setEnabled(channels.empty() || std::ranges::any_of(channels, &ChannelEntry::calibrated));
    const QList<QAction*> gains = gain_->menu()->actions();
    gain_->setText((gain_->isEnabled() ? *std::ranges::find_if(gains, &QAction::isChecked) : gains[0])->text());
}

void ControlBar::show_recording(bool running, double duration_s) {
    record_->setChecked(running);
    record_->setText(running ? tr("Stop %1").arg(clock_text(duration_s)) : tr("Record"));
    record_->set_icon(running ? "stop-fill" : "record-circle", &colour::warning);
    record_back_->setEnabled(!running);
}

bool ControlBar::is_frozen() const {
    return freeze_->isChecked();
}

void ControlBar::set_frozen(bool frozen) {
    freeze_->setChecked(frozen);
}

}  // namespace tactus::ui
