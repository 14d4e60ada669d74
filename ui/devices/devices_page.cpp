#include "ui/devices/devices_page.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QTreeWidget>

#include "core/base/input_error.h"
#include "ui/devices/device_finder.h"
#include "ui/devices/link_panel.h"
#include "ui/planner/link_planner.h"
#include "ui/shared/link_text.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

DevicesPage::DevicesPage(BedView& bed, StoredDevices& devices, const std::filesystem::path& captures_folder)
    : bed_(bed), devices_(devices), link_(new LinkPanel(bed, captures_folder)) {
    setObjectName("devices");
    setAttribute(Qt::WA_StyledBackground);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(16, 14, 16, 14);
    layout->setSpacing(24);
    layout->addWidget(make_lists(), 2);
    layout->addWidget(make_details(), 5);
    choose({});
    connect(&bed, &BedView::sources_changed, this, &DevicesPage::list_devices);
    connect(&devices, &StoredDevices::changed, this, &DevicesPage::list_devices);
    connect(&bed, &BedView::status_changed, this, &DevicesPage::show_status);
}

QPushButton* DevicesPage::add_button(QBoxLayout& row, const QString& text, const char* name, const char* icon_name,
                                     const QString& help, std::function<void()> action) {
    QPushButton* button = make_button(text, name, icon_name, help);
    connect(button, &QPushButton::clicked, this, [this, action = std::move(action)] {
        problem_->clear();
        try {
            action();
        } catch (const InputError& error) {
            problem_->setText(qstring(error.what()));
        }
    });
    row.addWidget(button);
    return button;
}

QWidget* DevicesPage::make_lists() {
    known_ = make_device_list("known", tr("Your devices"));
    none_known_ = make_label(tr("None yet. Choose one nearby, or add one by its address."), "caption");
    none_known_->setWordWrap(true);
    none_known_->setAlignment(Qt::AlignCenter);
    (new QVBoxLayout(known_->viewport()))->addWidget(none_known_);
    finder_ = new DeviceFinder;
    auto* heading = new QHBoxLayout;
    heading->addWidget(make_label(tr("Your devices"), "heading"), 1);
    add_button(*heading, tr("Add…"), "add", "plus-lg", tr("A device, by its kind and address"),
               [this] { open_dialog({}); });
    auto* lists = new QWidget;
    lists->setMaximumWidth(420);
    auto* column = new QVBoxLayout(lists);
    column->setContentsMargins({});
    column->addLayout(heading);
    column->addWidget(known_, 1);
    column->addSpacing(8);
    column->addWidget(finder_, 1);

    connect(known_, &QTreeWidget::itemSelectionChanged, this, [this] {
        if (!known_->selectedItems().isEmpty())
            choose(listed_.at(known_->indexOfTopLevelItem(known_->selectedItems()[0])).source);
    });
    connect(finder_, &DeviceFinder::chosen, this, [this](const SourceSpec& source, const QString& name) {
        const auto known =
            std::ranges::find(listed_, source.address(), [](const KnownDevice& d) { return d.source.address(); });
        if (known != listed_.end()) choose(known->source);
        open_dialog(known == listed_.end() ? SourceEdit{.source = source, .name = name} : chosen_edit());
    });
    return lists;
}

QWidget* DevicesPage::make_details() {
    title_ = make_label({}, "heading");
    address_ = make_label({}, "caption");
    address_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    problem_ = make_label({}, "problem");
    problem_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* heading = new QHBoxLayout;
    heading->addWidget(title_);
    heading->addWidget(address_, 1);
    connect_ = add_button(*heading, tr("Connect"), "connect_known", "plug",
                          tr("Open it, with the settings that it has"), [this] { use(chosen()->source); });
    disconnect_ =
        add_button(*heading, tr("Disconnect"), "disconnect", "x-lg", tr("Close it"), [this] { disconnect_source(); });
    settings_ = add_button(*heading, tr("Settings…"), "device_settings", "sliders",
                           tr("Its name, kind, address and calibration"), [this] { open_dialog(chosen_edit()); });
    forget_ = add_button(*heading, tr("Forget"), "forget", "trash", tr("Close it, and take it off the list"),
                         [this] { forget(); });

    auto* tools = new QHBoxLayout;
    tools->addWidget(make_label(tr("Calibrate"), "heading"));
    calibrations_ = {add_button(*tools, tr("Sample rate…"), "calibrate_rate", "stopwatch",
                                tr("Against a ticking clock"), [this] { calibrate(Calibrated::rate); }),
                     add_button(*tools, tr("Gain…"), "calibrate_gain", "arrow-down-up",
                                tr("Against a pulse of known height"), [this] { calibrate(Calibrated::gain); })};
    add_button(*tools, tr("Screen…"), "calibrate_screen", "rulers", tr("Against a ruler, so that millimetres are true"),
               [this] { make_screen_calibration(devices_, this)->open(); });
    tools->addStretch();
    add_button(*tools, tr("Link planner…"), "link_planner", "graph-up",
               tr("Which rate and resolution a slow link can carry"), [this] { plan_link(); });

    auto* details = new QWidget;
    auto* column = new QVBoxLayout(details);
    column->setContentsMargins({});
    column->addLayout(heading);
    column->addWidget(link_, 1);
    column->addWidget(problem_);
    column->addLayout(tools);
    return details;
}

void DevicesPage::showEvent(QShowEvent* /*event*/) {
    devices_.reload();
    list_devices();
    const auto open =
        std::ranges::find_if(listed_, [&](const KnownDevice& device) { return bed_.find(device.source); });
    if (!chosen() && !listed_.empty()) choose((open == listed_.end() ? listed_.front() : *open).source);
}

void DevicesPage::list_devices() {
    listed_ = devices_.all();
    if (!devices_.problem().isEmpty()) problem_->setText(devices_.problem());
    for (const OpenSource& source : bed_.sources()) {
        if (!source.spec.protocol().has_link()) continue;
        if (chosen_ && source.is(*chosen_) && !find_device(listed_, *chosen_)) chosen_ = source.spec;
        const auto known = std::ranges::find_if(listed_, [&](const KnownDevice& one) { return source.is(one.source); });
        if (known == listed_.end()) {
            listed_.push_back({source.is_emulated ? source.name : "", source.spec});
        } else if (known->source.device() == source.spec.device()) {
            known->source = source.spec;
        }
    }
    const QSignalBlocker quiet(known_);
    known_->clear();
    none_known_->setVisible(listed_.empty());
    for (const auto& [name, source] : listed_) {
        new QTreeWidgetItem(
            known_, {qstring(name.empty() ? source.protocol().title : name) + "\n" + qstring(source.address())});
    }
    show_status();
}

void DevicesPage::show_status() {
    const QSignalBlocker quiet(known_);
    const KnownDevice* device = chosen();
    for (int row = 0; row < known_->topLevelItemCount(); ++row) {
        QTreeWidgetItem& item = *known_->topLevelItem(row);
        const OpenSource* source = bed_.find(listed_[row].source);
        item.setText(1, source ? link_state_name(source->status) : QString());
        item.setForeground(1, source && source->status.has_signal() ? colour::ecg : colour::technical);
        item.setSelected(&listed_[row] == device);
    }
    const QString name = !device ? tr("No device is chosen")
                                 : qstring(device->name.empty() ? device->source.protocol().title : device->name);
    title_->setText(fontMetrics().elidedText(name, Qt::ElideRight, 200));
    const OpenSource* source = open_source();
    address_->setText(device ? qstring((source ? source->spec : device->source).text()) : QString());
    connect_->setVisible(!source);
    disconnect_->setVisible(source != nullptr);
    for (QPushButton* button : {connect_, settings_, forget_}) button->setEnabled(device != nullptr);
    for (QPushButton* button : calibrations_)
        button->setEnabled(source && source->status.has_signal() && source->status.needs_fast_rate);
    link_->follow(source && isVisible() ? std::optional(source->status.id) : std::nullopt);
}

void DevicesPage::choose(std::optional<SourceSpec> source) {
    chosen_ = std::move(source);
    problem_->clear();
    show_status();
}

const KnownDevice* DevicesPage::chosen() const {
    return chosen_ ? find_device(listed_, *chosen_) : nullptr;
}

const OpenSource* DevicesPage::open_source() const {
    return chosen() ? bed_.find(*chosen_) : nullptr;
}

SourceEdit DevicesPage::chosen_edit() const {
    const OpenSource* open = open_source();
    return {chosen()->source, open ? std::optional(open->status.id) : std::nullopt, qstring(chosen()->name), true};
}

void DevicesPage::open_dialog(const SourceEdit& edit) {
    auto* dialog = new SourceDialog(bed_, devices_, edit, window());
    connect(dialog, &SourceDialog::connected, this, [this](const SourceSpec& source) { choose(source); });
    dialog->open();
}

void DevicesPage::use(const SourceSpec& source) {
    if (!chosen()) throw InputError("{} is no longer among the devices", source.address());
    use_source(bed_, devices_, chosen_edit(), {chosen()->name, source}, this, show_problem());
}

void DevicesPage::forget() {
    devices_.change(
        this, [source = *chosen_](const DeviceStore& store) { store.forget(source); }, show_problem());
    disconnect_source();
    choose({});
}

void DevicesPage::disconnect_source() {
    if (const OpenSource* open = open_source()) bed_.request(this, [id = open->status.id](Bed& bed) { bed.close(id); });
}

Background::Done DevicesPage::show_problem() {
    return [this](const QString& problem) {
        if (!problem.isEmpty()) problem_->setText(problem);
    };
}

void DevicesPage::calibrate(Calibrated what) {
    make_device_calibration(
        what, bed_, *open_source(), [this](const SourceSpec& calibrated) { use(calibrated); }, this)
        ->open();
}

void DevicesPage::plan_link() {
    const KnownDevice* device = chosen();
    make_link_planner(
        device ? &device->source : nullptr, device ? qstring(device->name) : QString(),
        [this](const SourceSpec& planned) { use(planned); }, this)
        ->open();
}

}  // namespace tactus::ui
