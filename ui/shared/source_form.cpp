#include "ui/shared/source_form.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "device/transport/port_list.h"
#include "ui/shared/record_filter.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int title_width = 150;

/// Looks again each time it is opened, so that an adapter just plugged in is there.
class PortBox : public QComboBox {
public:
    explicit PortBox(const QString& port) {
        setEditable(true);
        setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
        setInsertPolicy(QComboBox::NoInsert);
        refill();
        lineEdit()->setPlaceholderText(tr("A port, spp/MAC, ble/MAC or tcp/HOST:PORT"));
        if (!port.isEmpty()) setEditText(port);
    }

    QString port() const {
        const int listed = findText(currentText());
        return listed < 0 ? currentText().trimmed() : itemData(listed).toString();
    }

    void showPopup() override {
        const QString typed = currentText();
        refill();
        if (!typed.isEmpty()) setEditText(typed);
        QComboBox::showPopup();
    }

private:
    void refill() {
        clear();
        for (const SerialPortInfo& port : list_serial_ports())
            addItem(qstring(port.description.empty() ? port.path : port.path + "  ·  " + port.description),
                    qstring(port.path));
    }
};

}  // namespace

SourceForm::SourceForm(const Protocol& protocol, const SourceSpec* filled_from) : protocol_(protocol) {
    auto* rows = new QFormLayout(this);
    rows->setContentsMargins({});
    const SourceSpec* spec = filled_from && &filled_from->protocol() == &protocol ? filled_from : nullptr;
    address_ = add_row(*rows, protocol.address, qstring(spec ? spec->address() : protocol.address.usual));
    for (const Setting& setting : protocol.settings) {
        settings_.push_back(add_row(*rows, setting, qstring(spec ? spec->value(setting.name) : setting.usual)));
    }
}

SourceSpec SourceForm::spec() const {
    SourceSpec spec(protocol_, address_().toStdString());
    for (size_t i = 0; i < settings_.size(); ++i) {
        const QString value = settings_[i]();
        if (!value.isEmpty()) spec.set(protocol_.settings[i].name, value.toStdString());
    }
    return spec;
}

void SourceForm::set_address(const QString& address) {
    findChild<QComboBox*>(qstring(protocol_.address.name))->setEditText(address);
}

void SourceForm::add_titled(QFormLayout& rows, const QString& title, QWidget* editor) {
    QLabel* label = make_label(title);
    label->setFixedWidth(title_width);
    label->setMinimumHeight(32);
    label->setWordWrap(true);
    editor->setAccessibleName(title);
    rows.addRow(label, editor);
}

SourceForm::Reader SourceForm::add_row(QFormLayout& rows, const Setting& setting, const QString& value) {
    auto* holder = new QWidget;
    auto* row = new QHBoxLayout(holder);
    row->setContentsMargins({});
    if (setting.name == calibration_settings()[0].name) rows.addRow(make_label(tr("Calibration"), "heading"));
    add_titled(rows, qstring(setting.title), holder);
    Reader reader = setting.kind == Setting::Kind::choice ? add_choice(*row, setting, value)
                    : setting.kind == Setting::Kind::link ? add_port(*row, value)
                    : setting.kind == Setting::Kind::flag ? add_flag(*row, value)
                                                          : add_typed(*row, setting, value);
    QWidget* editor = row->itemAt(0)->widget();
    editor->setObjectName(qstring(setting.name));
    editor->setAccessibleName(qstring(setting.title));
    return reader;
}

SourceForm::Reader SourceForm::add_choice(QLayout& row, const Setting& setting, const QString& value) {
    auto* box = new QComboBox;
    box->setMaxVisibleItems(20);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    if (setting.usual.empty()) box->addItem(qstring(setting.when_unset), "");
    for (const Choice& choice : setting.choices) box->addItem(qstring(choice.title), qstring(choice.name));
    box->setCurrentIndex(box->findData(value));
    row.addWidget(box);
    connect(box, &QComboBox::currentIndexChanged, this, &SourceForm::edited);
    return [box] { return box->currentData().toString(); };
}

SourceForm::Reader SourceForm::add_port(QLayout& row, const QString& value) {
    auto* box = new PortBox(value);
    row.addWidget(box);
    connect(box, &QComboBox::editTextChanged, this, &SourceForm::edited);
    return [box] { return box->port(); };
}

SourceForm::Reader SourceForm::add_flag(QLayout& row, const QString& value) {
    auto* box = new QCheckBox;
    box->setChecked(value == "on");
    row.addWidget(box);
    connect(box, &QCheckBox::toggled, this, &SourceForm::edited);
    return [box] { return QString(box->isChecked() ? "on" : "off"); };
}

SourceForm::Reader SourceForm::add_typed(QLayout& row, const Setting& setting, const QString& value) {
    auto* edit = new QLineEdit(value);
    edit->setPlaceholderText(qstring(setting.usual.empty() ? setting.when_unset : setting.usual));
    edit->setToolTip(qstring(setting.allowed()));
    row.addWidget(edit);
    connect(edit, &QLineEdit::textChanged, this, &SourceForm::edited);
    if (setting.kind == Setting::Kind::stream) {
        edit->setPlaceholderText(tr("Its name, or its type"));
        return [edit] { return edit->text().trimmed(); };
    }
    if (setting.kind != Setting::Kind::record) {
        QLabel* unit = make_label(qstring(setting.unit), "caption");
        unit->setMinimumWidth(48);
        row.addWidget(unit);
        return [edit] { return edit->text().trimmed().replace(',', '.'); };
    }
    auto* browse = new QPushButton(tr("Browse…"));
    browse->setAutoDefault(false);
    row.addWidget(browse);
    connect(browse, &QPushButton::clicked, this, [this, edit] {
        const QString filter = record_filter();
        const QString path = QFileDialog::getOpenFileName(this, tr("Choose a record"), edit->text(), filter);
        if (!path.isEmpty()) edit->setText(path);
    });
    return [edit] { return edit->text(); };
}

}  // namespace tactus::ui
