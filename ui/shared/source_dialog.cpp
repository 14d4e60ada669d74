#include "ui/shared/source_dialog.h"

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QScrollArea>

#include "core/base/input_error.h"
#include "ui/shared/dialog_parts.h"
#include "ui/shared/source_form.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

/// With its frame and its buttons, the dialog leaves the alarms in sight on a screen of 720 lines.
constexpr int tallest_form_px = 345;

}  // namespace

void use_source(BedView& bed, StoredDevices& devices, const SourceEdit& before, const KnownDevice& device,
                QObject* owner, const Background::Done& done) {
    const OpenSource* open = before.replaced ? bed.find(*before.replaced) : nullptr;
    const bool is_emulated = open && open->is_emulated && open->spec.address() == device.source.address();
    const bool is_unchanged = open && open->spec.text() == device.source.text() && open->status.has_signal();
    const std::optional<SourceSpec> formerly = before.is_stored_device ? before.source : std::nullopt;
    const bool is_remembered = device.source.protocol().has_link() && !is_emulated;
    if (is_remembered) check_name_is_free(devices.all(), device, formerly ? &*formerly : nullptr);

    // A new name is no reason to break the link. A device that cannot be stored is opened all the same.
    const auto problem = std::make_shared<QString>();
    const auto left = std::make_shared<int>(is_remembered + 1);
    const auto finish = [=](const QString& own) {
        if (problem->isEmpty()) *problem = own;
        if (--*left == 0) done(*problem);
    };
    if (is_remembered)
        devices.change(
            owner, [=](const DeviceStore& store) { store.remember(device, formerly ? &*formerly : nullptr); }, finish);
    if (is_unchanged && device.source.protocol().has_link()) return finish({});
    bed.request(
        owner, [source = device.source, replaced = before.replaced](Bed& its) { its.open({source}, replaced); },
        finish);
}

SourceDialog::SourceDialog(BedView& bed, StoredDevices& devices, SourceEdit before, QWidget* parent)
    : QDialog(parent),
      bed_(bed),
      devices_(devices),
      before_(std::move(before)),
      kinds_(new QComboBox),
      name_(new QLineEdit),
      form_area_(new QScrollArea),
      address_(make_label({}, "caption")),
      problem_(make_label({}, "problem")) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Source"));
    setMinimumWidth(620);
    kinds_->setObjectName("protocol");
    kinds_->setMaxVisibleItems(20);
    for (const Protocol& protocol : protocols()) kinds_->addItem(qstring(protocol.title));
    if (before_.source) kinds_->setCurrentIndex(static_cast<int>(&before_.source->protocol() - protocols().data()));
    const KnownDevice* known = before_.source ? find_device(devices.all(), *before_.source) : nullptr;
    name_->setObjectName("name");
    name_->setMaxLength(60);
    name_->setPlaceholderText(tr("Optional"));
    name_->setText(known ? qstring(known->name) : before_.name);
    form_area_->setWidgetResizable(true);
    form_area_->setFocusPolicy(Qt::NoFocus);
    form_area_->setFrameShape(QFrame::NoFrame);
    form_area_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    address_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    address_->setWordWrap(true);
    problem_->setWordWrap(true);

    auto* rows = new QFormLayout(this);
    rows->setContentsMargins(20, 20, 20, 16);
    SourceForm::add_titled(*rows, tr("Kind of source"), kinds_);
    SourceForm::add_titled(*rows, tr("Name"), name_);
    for (QWidget* part : std::initializer_list<QWidget*>{form_area_, problem_, address_}) rows->addRow(part);
    rows->addRow(make_dialog_buttons(*this, tr("Connect"), "connect"));
    connect(kinds_, &QComboBox::currentIndexChanged, this, &SourceDialog::show_form);
    show_form();
}

void SourceDialog::show_form() {
    const Protocol& protocol = protocols()[kinds_->currentIndex()];
    const Protocol* earlier = std::exchange(protocol_, &protocol);
    const auto has_port = [](const Protocol* one) { return one && one->address.kind == Setting::Kind::link; };
    const QString port = has_port(earlier) && has_port(&protocol) ? form_->address() : QString();
    form_ = new SourceForm(protocol, before_.source ? &*before_.source : nullptr);
    if (!port.isEmpty()) form_->set_address(port);
    form_area_->setWidget(form_);
    form_->setAutoFillBackground(false);
    form_area_->setFixedHeight(std::min(form_->sizeHint().height(), tallest_form_px));
    static_cast<QFormLayout*>(layout())->setRowVisible(name_, protocol.has_link());

    // The form is made after the buttons, but comes before them.
    QWidget* last = name_;
    for (QWidget* field : form_->findChildren<QWidget*>()) {
        if ((field->focusPolicy() & Qt::TabFocus) != 0 && !field->focusProxy() && field->window() == this)
            setTabOrder(std::exchange(last, field), field);
    }
    connect(form_, &SourceForm::edited, this, &SourceDialog::show_address);
    show_address();
    layout()->activate();
    resize(width(), sizeHint().height());
}

void SourceDialog::show_address() {
    problem_->clear();
    try {
        address_->setText(tr("On the command line:  --source '%1'").arg(qstring(form_->spec().text())));
    } catch (const InputError&) {
        // Half-typed values are no mistake until Connect is pressed.
        address_->clear();
    }
}

void SourceDialog::accept() {
    if (is_connecting_) return;
    try {
        KnownDevice device{name_->text().simplified().toStdString(), form_->spec()};
        const bool is_same = before_.source && before_.source->device() == device.source.device();

        // Another device does not take this one's name, and brings its own name and calibration.
        const KnownDevice* known = find_device(devices_.all(), device.source);
        if (!is_same && !before_.is_stored_device) {
            const KnownDevice* was = before_.source ? find_device(devices_.all(), *before_.source) : nullptr;
            if (device.name.empty() || (was && was->name == device.name)) device.name = known ? known->name : "";
        }
        if (!is_same && known) device.source = with_calibration_of(known->source, device.source);
        is_connecting_ = true;
        setCursor(Qt::BusyCursor);
        use_source(bed_, devices_, before_, device, this, [this, source = device.source](const QString& problem) {
            is_connecting_ = false;
            unsetCursor();
            if (!problem.isEmpty()) return problem_->setText(problem);
            emit connected(source);
            QDialog::accept();
        });
    } catch (const InputError& error) {
        is_connecting_ = false;
        unsetCursor();
        problem_->setText(qstring(error.what()));
    }
}

}  // namespace tactus::ui
