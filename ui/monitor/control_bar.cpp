#include "ui/monitor/control_bar.h"

#include <QActionGroup>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QPushButton>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr std::array<std::pair<Band, const char*>, 4> bands{
    {{Band::monitor, "Monitor"}, {Band::diagnostic, "Diagnostic"}, {Band::st, "ST"}, {Band::qrs, "QRS"}}};

QString edges_text(Band band) {
    const BandEdges edges = band_edges(band);
    return ControlBar::tr("%1–%2 Hz").arg(edges.low_hz).arg(edges.high_hz);
}

QString band_text(Band band) {
    const char* name = std::ranges::find(bands, band, &std::pair<Band, const char*>::first)->second;
    return ControlBar::tr(name) + ' ' + edges_text(band);
}

std::optional<double> chosen_number(const QComboBox& box) {
    return box.currentData().isValid() ? std::optional(box.currentData().toDouble()) : std::nullopt;
}

}  // namespace

ControlBar::ControlBar(SettingsFile& settings) : settings_(settings), row_(new QHBoxLayout(this)) {
    recall();
    setObjectName("bar");
    row_->setContentsMargins(14, 8, 14, 8);
    row_->setSpacing(6);
    leads_ = add_menu(tr("Leads"), "leads");
    gain_ = add_scale(tr("Gain"), "gain", tr("Auto"), "mm/mV", {2.5, 5, 10, 20, 40});
    speed_ = add_scale(tr("Speed"), "speed", tr("Auto"), "mm/s", {12.5, 25, 50, 100});
    filters_ = add_menu(tr("Filter"), "filter");
    filters_->setMinimumWidth(120);
    fill_filter_menu();
    fill_curve_menu(*add_menu(tr("Curve"), "curve"));
    row_->addStretch();

    marks_ = add_switch(tr("P–U"), "marks", Qt::Key_M, tr("The letters P to U on their peaks"));
    marks_->setChecked(settings.value("view/marks", true).toBool());
    trend_ = add_switch(tr("Trend"), "show_trend", Qt::Key_T, tr("A figure over the last minutes or hours"));
    trend_->setChecked(settings.value("view/trend").toBool());
    QPushButton* mark =
        make_key_button(tr("Mark"), "mark", Qt::Key_E, tr("Keep this moment, in the history and the recording"));
    row_->addWidget(mark);
    freeze_ =
        add_switch(tr("Freeze"), "freeze", Qt::Key_Space, tr("Hold the picture and scroll back; all else goes on"));
    record_ = add_switch({}, "record", QKeySequence("Ctrl+R"), tr("Keep the raw samples in a .tactus file"));
    record_->setMinimumWidth(124);
    connect(this, &ControlBar::view_changed, this, &ControlBar::remember);
    connect(this, &ControlBar::filter_changed, this, &ControlBar::remember);
    connect(mark, &QPushButton::clicked, this, &ControlBar::mark_pressed);
    connect(trend_, &QPushButton::toggled, this, &ControlBar::view_changed);
    connect(marks_, &QPushButton::toggled, this, &ControlBar::view_changed);
    connect(freeze_, &QPushButton::toggled, this, &ControlBar::frozen_changed);
    connect(record_, &QPushButton::clicked, this, &ControlBar::record_pressed);
    show_channels({});
    show_recording(false, 0);
}

void ControlBar::recall() {
    const auto index = [&](const char* key, auto usual, size_t count) {
        const uint number = settings_.value(key, static_cast<uint>(usual)).toUInt();
        return number < count ? static_cast<decltype(usual)>(number) : usual;
    };
    const double mains_hz = settings_.value("filter/mains_hz", filter_.mains_hz).toDouble();
    filter_.band = index("filter/band", filter_.band, bands.size());
    filter_.mains_hz = mains_hz == 50 || mains_hz == 60 ? mains_hz : 0;
    filter_.remove_baseline = settings_.value("filter/baseline").toBool();
    order_ = index("view/order", order_, order_titles.size());
    shows_samples_ = settings_.value("view/dots").toBool();
}

void ControlBar::remember() {
    settings_.set("filter/band", static_cast<int>(filter_.band));
    settings_.set("filter/mains_hz", filter_.mains_hz);
    settings_.set("filter/baseline", filter_.remove_baseline);
    settings_.set("view/order", static_cast<int>(order_));
    settings_.set("view/dots", shows_samples_);
    settings_.set("view/marks", marks_->isChecked());
    settings_.set("view/trend", trend_->isChecked());
    for (const QComboBox* box : {gain_, speed_}) {
        if (box->isEnabled()) settings_.set("view/" + box->objectName(), box->currentData().toDouble());
    }
}

bool ControlBar::shows_trend() const {
    return trend_->isChecked();
}

void ControlBar::add(const QString& title, QWidget* control, const char* name) {
    control->setObjectName(name);
    control->setAccessibleName(title);
    control->setFocusPolicy(Qt::TabFocus);
    row_->addWidget(make_label(title, "caption"));
    row_->addWidget(control);
    row_->addSpacing(4);
}

QComboBox* ControlBar::add_scale(const QString& title, const char* name, const QString& automatic, const QString& unit,
                                 const std::vector<double>& values) {
    auto* box = new QComboBox;
    box->addItem(automatic);
    for (const double value : values) box->addItem(QString::number(value) + " " + unit, value);
    box->setCurrentIndex(std::max(box->findData(settings_.value(QString("view/") + name).toDouble()), 0));
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setFixedWidth(112);
    connect(box, &QComboBox::currentIndexChanged, this, &ControlBar::view_changed);
    add(title, box, name);
    return box;
}

QPushButton* ControlBar::add_menu(const QString& title, const char* name) {
    auto* button = new QPushButton;
    button->setProperty("hasMenu", true);
    button->setMenu(new QMenu(button));
    add(title, button, name);
    return button;
}

QPushButton* ControlBar::add_switch(const QString& text, const char* name, const QKeySequence& key,
                                    const QString& help) {
    QPushButton* button = make_key_button(text, name, key, help);
    button->setCheckable(true);
    row_->addWidget(button);
    return button;
}

void ControlBar::fill_filter_menu() {
    QMenu* menu = filters_->menu();
    const auto offer = [&](const QString& text, QActionGroup* group, bool chosen, auto choose) {
        QAction* action = menu->addAction(text);
        action->setCheckable(true);
        action->setChecked(chosen);
        action->setActionGroup(group);
        connect(action, &QAction::triggered, this, [this, choose](bool on) {
            choose(on);
            name_filter();
            emit filter_changed();
        });
    };
    auto* one_band = new QActionGroup(menu);
    for (const auto& entry : bands) {
        const Band band = entry.first;
        offer(band_text(band), one_band, band == filter_.band, [this, band](bool) { filter_.band = band; });
    }
    menu->addSeparator();
    auto* one_notch = new QActionGroup(menu);
    for (const double hz : {0, 50, 60}) {
        offer(hz == 0 ? tr("No notch") : tr("Notch at %1 Hz").arg(hz), one_notch, hz == filter_.mains_hz,
              [this, hz](bool) { filter_.mains_hz = hz; });
    }
    menu->addSeparator();
    offer(tr("Remove baseline wander"), nullptr, filter_.remove_baseline,
          [this](bool on) { filter_.remove_baseline = on; });
    name_filter();
}

void ControlBar::fill_curve_menu(QPushButton& button) {
    QMenu* menu = button.menu();
    auto* one_order = new QActionGroup(menu);
    for (size_t i = 0; i < order_titles.size(); ++i) {
        const auto order = static_cast<Order>(i);
        const QString name = order == Order::sinc ? tr("Sinc") : tr("Order %1").arg(i);
        QAction* action = menu->addAction(qstring(order_titles[i]), this, [this, &button, order, name] {
            order_ = order;
            button.setText(name);
            emit view_changed();
        });
        action->setCheckable(true);
        action->setChecked(order == order_);
        action->setActionGroup(one_order);
        if (order == order_) button.setText(name);
    }
    menu->addSeparator();
    QAction* dots = menu->addAction(tr("True samples as dots"), this, [this](bool on) {
        shows_samples_ = on;
        emit view_changed();
    });
    dots->setCheckable(true);
    dots->setChecked(shows_samples_);
    button.setToolTip(tr("How the samples of a slow source are joined"));
}

void ControlBar::name_filter() {
    QString extras;
    if (filter_.mains_hz > 0) extras += tr(", notch %1").arg(filter_.mains_hz);
    if (filter_.remove_baseline) extras += tr(", baseline");
    filters_->setToolTip(band_text(filter_.band) + extras);

    // The band's edges say more than its name, where both have no room.
    filters_->setText(extras.isEmpty() ? band_text(filter_.band) : edges_text(filter_.band) + extras);
}

ViewChoice ControlBar::view() const {
    return {chosen_number(*speed_), chosen_number(*gain_), marks_->isChecked(), order_, shows_samples_};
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
    const QString list = names.join(", ");
    leads_->setText(names.isEmpty() ? tr("None") : list.size() <= 16 ? list : tr("%1 shown").arg(names.size()));
    leads_->setEnabled(!channels.empty());
    set_calibrated(channels.empty() || std::ranges::any_of(channels, &ChannelEntry::calibrated));
}

void ControlBar::show_recording(bool running, double duration_s) {
    const auto seconds = static_cast<int64_t>(duration_s);
    const auto two_digits = [](int64_t number) { return QString::number(number).rightJustified(2, '0'); };
    const QString time =
        QString("%1:%2:%3").arg(seconds / 3600).arg(two_digits(seconds / 60 % 60), two_digits(seconds % 60));
    record_->setChecked(running);
    record_->setText(running ? tr("■ Stop %1").arg(time) : tr("●  Record"));
}

void ControlBar::set_calibrated(bool calibrated) {
    gain_->setEnabled(calibrated);
    gain_->setCurrentIndex(calibrated ? std::max(gain_->findData(settings_.value("view/gain").toDouble()), 0) : 0);
    gain_->setToolTip(calibrated ? QString() : tr("Calibrate the device's gain to choose one here"));
}

void ControlBar::set_frozen(bool frozen) {
    freeze_->setChecked(frozen);
}

}  // namespace tactus::ui
