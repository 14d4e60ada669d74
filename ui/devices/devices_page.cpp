#include "ui/devices/devices_page.h"

#include <QComboBox>
#include <QDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QScrollArea>
#include <QTreeWidget>

#include "core/base/input_error.h"
#include "ui/devices/device_finder.h"
#include "ui/devices/link_panel.h"
#include "ui/planner/link_planner.h"
#include "ui/shared/link_text.h"
#include "ui/shared/source_form.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

DevicesPage::DevicesPage(BedView& bed, StoredDevices& devices)
    : bed_(bed), devices_(devices), link_(new LinkPanel(bed)) {
    setObjectName("devices");
    setAttribute(Qt::WA_StyledBackground);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(16, 14, 16, 14);
    layout->setSpacing(20);
    layout->addWidget(make_lists(), 3);
    layout->addWidget(make_editor(), 4);
    layout->addWidget(link_, 5);
    edit({}, {});
    connect(&bed, &BedView::sources_changed, this, &DevicesPage::list_devices);
    connect(&devices, &StoredDevices::changed, this, &DevicesPage::list_devices);
    connect(&bed, &BedView::status_changed, this, &DevicesPage::show_status);
}

QPushButton* DevicesPage::make_button(const QString& text, const char* name, std::function<void()> action) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    connect(button, &QPushButton::clicked, this, [this, action = std::move(action)] {
        problem_->clear();
        attempt(action);
    });
    return button;
}

QWidget* DevicesPage::make_lists() {
    known_ = make_device_list("known");
    none_known_ = make_label(tr("None yet. Choose one nearby, or fill in its settings, and connect."), "caption");
    none_known_->setWordWrap(true);
    none_known_->setAlignment(Qt::AlignCenter);
    (new QVBoxLayout(known_->viewport()))->addWidget(none_known_);
    finder_ = new DeviceFinder;
    auto* heading = new QHBoxLayout;
    heading->addWidget(make_label(tr("Your devices"), "heading"), 1);
    heading->addWidget(make_button(tr("Add"), "add", [this] {
        finder_->clear_choice();
        edit({}, {});
    }));
    auto* lists = new QWidget;
    lists->setMaximumWidth(420);
    auto* column = new QVBoxLayout(lists);
    column->setContentsMargins({});
    column->addLayout(heading);
    column->addWidget(known_, 1);
    column->addSpacing(8);
    column->addWidget(finder_, 1);

    connect(known_, &QTreeWidget::itemSelectionChanged, this, [this] {
        if (known_->selectedItems().isEmpty()) return;
        const KnownDevice device = listed_.at(known_->indexOfTopLevelItem(known_->selectedItems()[0]));
        finder_->clear_choice();
        edit(device.source, qstring(device.name));
    });
    connect(finder_, &DeviceFinder::chosen, this, [this](const SourceSpec& source, const QString& name) {
        const auto known =
            std::ranges::find(listed_, source.address(), [](const KnownDevice& d) { return d.source.address(); });
        known == listed_.end() ? edit(source, name) : edit(known->source, qstring(known->name));
    });
    return lists;
}

QWidget* DevicesPage::make_editor() {
    name_ = new QLineEdit;
    name_->setObjectName("name");
    name_->setMaxLength(60);
    name_->setPlaceholderText(tr("Optional"));
    protocol_ = new QComboBox;
    protocol_->setObjectName("kind");
    for (const Protocol& protocol : protocols()) {
        if (protocol.has_link()) protocol_->addItem(qstring(protocol.title), qstring(protocol.name));
    }
    connect(protocol_, &QComboBox::activated, this, [this] {
        const QString address = form_->address();
        show_form(protocol_named(protocol_->currentData().toString().toStdString()), nullptr);
        form_->set_address(address);
    });
    auto* top = new QFormLayout;
    SourceForm::add_titled(*top, tr("Name"), name_);
    SourceForm::add_titled(*top, tr("Kind"), protocol_);

    form_area_ = new QScrollArea;
    form_area_->setWidgetResizable(true);
    form_area_->setFrameShape(QFrame::NoFrame);
    form_area_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    problem_ = make_label({}, "problem");
    problem_->setWordWrap(true);

    auto* actions = new QHBoxLayout;
    actions->addWidget(connect_ = make_button({}, "connect", [this] { use(form_->spec()); }));
    actions->addWidget(disconnect_ = make_button(tr("Disconnect"), "disconnect", [this] { disconnect_source(); }));
    actions->addWidget(forget_ = make_button(tr("Forget"), "forget", [this] { forget(); }));
    calibrations_ = {make_button(tr("Sample rate…"), "calibrate_rate", [this] { calibrate(Calibrated::rate); }),
                     make_button(tr("Gain…"), "calibrate_gain", [this] { calibrate(Calibrated::gain); })};
    auto* calibration = new QHBoxLayout;
    for (QPushButton* button : calibrations_) calibration->addWidget(button);
    calibration->addWidget(
        make_button(tr("Screen…"), "calibrate_screen", [this] { make_screen_calibration(devices_, this)->open(); }));

    auto* editor = new QWidget;
    editor->setMinimumWidth(420);
    editor->setMaximumWidth(560);
    auto* column = new QVBoxLayout(editor);
    column->setContentsMargins({});
    auto* heading = new QHBoxLayout;
    heading->addWidget(make_label(tr("Settings"), "heading"), 1);
    heading->addWidget(make_button(tr("Link planner…"), "link_planner", [this] { plan_link(); }));
    column->addLayout(heading);
    column->addLayout(top);
    column->addWidget(form_area_, 1);
    column->addWidget(problem_);
    column->addLayout(actions);
    column->addWidget(make_label(tr("Calibrate"), "heading"));
    column->addLayout(calibration);
    return editor;
}

void DevicesPage::showEvent(QShowEvent* /*event*/) {
    devices_.reload();
    list_devices();
    const auto open =
        std::ranges::find_if(listed_, [&](const KnownDevice& device) { return bed_.find(device.source); });
    if (!edited_ && open != listed_.end()) edit(open->source, qstring(open->name));
}

void DevicesPage::list_devices() {
    listed_ = devices_.all();
    if (!devices_.problem().isEmpty()) problem_->setText(devices_.problem());
    for (const OpenSource& source : bed_.sources()) {
        if (!source.spec.protocol().has_link()) continue;
        const auto known =
            std::ranges::find(listed_, source.spec.device(), [](const KnownDevice& d) { return d.source.device(); });
        if (known == listed_.end()) {
            listed_.push_back({source.is_emulated ? source.name : "", source.spec});
        } else {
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
    bool is_listed = false;
    for (int row = 0; row < known_->topLevelItemCount(); ++row) {
        QTreeWidgetItem& item = *known_->topLevelItem(row);
        const OpenSource* source = bed_.find(listed_[row].source);
        item.setText(1, source ? link_state_name(source->status) : QString());
        item.setForeground(1, source && source->status.has_signal() ? colour::ecg : colour::technical);
        const bool is_edited = edited_ && edited_->device() == listed_[row].source.device();
        item.setSelected(is_edited);
        is_listed |= is_edited;
    }
    const OpenSource* source = open_source();
    connect_->setText(source ? tr("Apply") : tr("Connect"));
    disconnect_->setEnabled(source != nullptr);
    forget_->setEnabled(is_listed);
    for (QPushButton* button : calibrations_)
        button->setEnabled(source && source->status.has_signal() && source->status.needs_fast_rate);
    link_->follow(source && isVisible() ? std::optional(source->status.id) : std::nullopt);
}

void DevicesPage::edit(std::optional<SourceSpec> source, const QString& name) {
    edited_ = std::move(source);
    name_->setText(name);
    problem_->clear();
    show_form(edited_ ? edited_->protocol() : protocols()[0], edited_ ? &*edited_ : nullptr);
    show_status();
}

void DevicesPage::show_form(const Protocol& protocol, const SourceSpec* filled_from) {
    protocol_->setCurrentIndex(protocol_->findData(qstring(protocol.name)));
    form_ = new SourceForm(protocol, filled_from);
    form_area_->setWidget(form_);
    form_->setAutoFillBackground(false);
}

const OpenSource* DevicesPage::open_source() const {
    return edited_ ? bed_.find(*edited_) : nullptr;
}

void DevicesPage::use(const SourceSpec& source) {
    const QString name = name_->text().simplified();
    const OpenSource* open = open_source();
    const auto replaced = open ? std::optional(open->status.id) : std::nullopt;
    const bool is_unchanged = open && open->spec.text() == source.text() && open->status.has_signal();
    if (!open || !open->is_emulated || open->spec.address() != source.address()) {
        const KnownDevice device{name.toStdString(), source};
        check_name_is_free(devices_.all(), device, edited_ ? &*edited_ : nullptr);
        devices_.change(
            this,
            [device, formerly = edited_](const DeviceStore& store) {
                store.remember(device, formerly ? &*formerly : nullptr);
            },
            show_problem());
    }

    // A new name is no reason to break the link.
    if (!is_unchanged)
        bed_.request(
            this, [=](Bed& bed) { bed.open({source}, replaced); }, show_problem());
    edit(source, name);
}

void DevicesPage::forget() {
    devices_.change(
        this, [source = *edited_](const DeviceStore& store) { store.forget(source); }, show_problem());
    disconnect_source();
    edit({}, {});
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
    const std::optional<SourceSpec> device = edited_ ? std::optional(form_->spec()) : std::nullopt;
    make_link_planner(
        device ? &*device : nullptr, name_->text(), [this](const SourceSpec& planned) { use(planned); }, this)
        ->open();
}

void DevicesPage::attempt(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        problem_->setText(qstring(error.what()));
    }
}

}  // namespace tactus::ui
