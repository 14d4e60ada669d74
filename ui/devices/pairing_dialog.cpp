#include "ui/devices/pairing_dialog.h"

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QRegularExpressionValidator>

#include "device/transport/pairing.h"
#include "ui/shared/dialog_parts.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

using Kind = PairingQuestion::Kind;

QString words_of(const PairingQuestion& question) {
    const QString name = qstring(question.device_name).simplified();
    switch (question.kind) {
        case Kind::pin:
            return QObject::tr("%1 needs its PIN. It is often 1234 or 0000; the sensor's manual has it.").arg(name);
        case Kind::passkey:
            return QObject::tr("Type the six digits that %1 shows.").arg(name);
        case Kind::comparison:
            return QObject::tr("Does %1 show this number?").arg(name);
        case Kind::display:
            break;
    }
    return QObject::tr("Type this number on %1.").arg(name);
}

QDialog* show_question(const PairingQuestion& question, QWidget& window) {
    QDialog* dialog = make_dialog(QObject::tr("Pair a sensor"), &window);
    dialog->setObjectName("pairing");
    dialog->setMinimumWidth(400);
    QLabel* words = make_label(words_of(question), "pairing_words");
    words->setWordWrap(true);
    auto* typed = new QLineEdit;
    typed->setObjectName("pin");
    typed->setAccessibleName(QObject::tr("PIN"));
    typed->setValidator(new QRegularExpressionValidator(
        QRegularExpression(question.kind == Kind::pin ? "[ -~]{1,16}" : "\\d{1,6}"), typed));
    QLabel* code = make_label(qstring(question.code), "pairing_code");
    code->setAlignment(Qt::AlignCenter);
    auto* column = new QVBoxLayout(dialog);
    column->setSpacing(12);
    for (QWidget* part :
         std::initializer_list<QWidget*>{words, typed, code, make_dialog_buttons(*dialog, QObject::tr("Pair"), "pair")})
        column->addWidget(part);

    const bool needs_typing = question.code.empty();
    auto* pair = dialog->findChild<QPushButton*>("pair");
    typed->setVisible(needs_typing);
    code->setHidden(needs_typing);
    pair->setHidden(question.kind == Kind::display);
    pair->setDisabled(needs_typing);
    QObject::connect(typed, &QLineEdit::textChanged, pair, [=] { pair->setEnabled(typed->hasAcceptableInput()); });
    QObject::connect(dialog, &QDialog::finished, dialog, [typed, answer = question.answer](int result) {
        answer(result == QDialog::Accepted ? std::optional(typed->text().toStdString()) : std::nullopt);
    });
    dialog->show();
    if (needs_typing) typed->setFocus();
    return dialog;
}

}  // namespace

void ask_pairing_questions_in(QWidget& window) {
    set_pairing_handler([&window](const PairingQuestion& question) { return show_question(question, window); });
    QObject::connect(&window, &QObject::destroyed, [] { set_pairing_handler({}); });
}

}  // namespace tactus::ui
