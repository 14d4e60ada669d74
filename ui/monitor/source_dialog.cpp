#include "ui/monitor/source_dialog.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QLabel>
#include <QPushButton>
#include <QStackedWidget>
#include <QVBoxLayout>

#include "core/base/input_error.h"
#include "ui/shared/source_form.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

SourceDialog::SourceDialog(const SourceSpec* current, Connect connect_to, QWidget* parent)
    : QDialog(parent),
      connect_to_(std::move(connect_to)),
      forms_(new QStackedWidget),
      address_(make_label({}, "caption")),
      problem_(make_label({}, "problem")) {
    setWindowTitle(tr("Source"));
    setMinimumWidth(600);
    resize(600, 0);
    auto* kinds = new QComboBox;
    kinds->setObjectName("protocol");
    kinds->setAccessibleName(tr("Kind of source"));
    for (const Protocol& protocol : protocols()) {
        auto* form = new SourceForm(protocol, current);
        kinds->addItem(qstring(protocol.title));
        forms_->addWidget(form);
        connect(form, &SourceForm::edited, this, &SourceDialog::show_address);
    }
    if (current) kinds->setCurrentIndex(static_cast<int>(&current->protocol() - protocols().data()));

    auto* buttons = new QDialogButtonBox;
    buttons->addButton(tr("Connect"), QDialogButtonBox::AcceptRole)->setDefault(true);
    buttons->addButton(tr("Cancel"), QDialogButtonBox::RejectRole);
    connect(buttons, &QDialogButtonBox::accepted, this, &SourceDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &SourceDialog::reject);

    address_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    address_->setWordWrap(true);
    problem_->setWordWrap(true);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(20, 20, 20, 16);
    layout->setSpacing(12);
    for (QWidget* part : std::initializer_list<QWidget*>{kinds, forms_, problem_, address_, buttons}) {
        layout->addWidget(part);
    }
    connect(kinds, &QComboBox::currentIndexChanged, this, &SourceDialog::show_form);
    show_form(kinds->currentIndex());
}

void SourceDialog::show_form(int index) {
    // A stack is as tall as its tallest page, unless the others ask to be ignored.
    for (int i = 0; i < forms_->count(); ++i) {
        forms_->widget(i)->setSizePolicy(QSizePolicy::Preferred,
                                         i == index ? QSizePolicy::Preferred : QSizePolicy::Ignored);
    }
    forms_->setCurrentIndex(index);
    forms_->updateGeometry();
    show_address();
    layout()->activate();
    resize(width(), sizeHint().height());
}

SourceSpec SourceDialog::spec() const {
    return static_cast<SourceForm*>(forms_->currentWidget())->spec();
}

void SourceDialog::show_address() {
    problem_->clear();
    try {
        address_->setText(tr("On the command line:  --source '%1'").arg(qstring(spec().text())));
    } catch (const InputError&) {
        // Half-typed values are no mistake until Connect is pressed.
        address_->clear();
    }
}

void SourceDialog::accept() {
    if (is_connecting_) return;
    try {
        connect_to_(spec(), this, [this](const QString& problem) {
            is_connecting_ = false;
            unsetCursor();
            problem.isEmpty() ? QDialog::accept() : problem_->setText(problem);
        });
        is_connecting_ = true;
        setCursor(Qt::BusyCursor);
    } catch (const InputError& error) {
        problem_->setText(qstring(error.what()));
    }
}

}  // namespace tactus::ui
