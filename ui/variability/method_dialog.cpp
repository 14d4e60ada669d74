#include "ui/variability/method_dialog.h"

#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>

#include "core/base/input_error.h"
#include "ui/shared/form_dialog.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr std::array edges{&Bands::vlf_from_hz, &Bands::lf_from_hz, &Bands::hf_from_hz, &Bands::hf_to_hz};
constexpr int edge_decimals = 4;

QDoubleSpinBox* add_number(FormDialog& dialog, const char* name, const QString& title, int decimals, double most) {
    auto* box = new QDoubleSpinBox;
    box->setObjectName(name);
    box->setButtonSymbols(QAbstractSpinBox::NoButtons);
    box->setDecimals(decimals);
    box->setMaximum(most);
    box->setStepType(QAbstractSpinBox::AdaptiveDecimalStepType);
    dialog.form->addRow(title, box);
    return box;
}

QString problem_of(const StudyChoice& choice) {
    try {
        choice.check();
        return {};
    } catch (const InputError& error) {
        return sentence(error.what());
    }
}

}  // namespace

void ask_for_method(const Bands& usual, const std::optional<Bands>& chosen, double lambda, QWidget* parent,
                    const std::function<void(std::optional<Bands>, double)>& take) {
    auto* dialog = new FormDialog(QObject::tr("Bands and trend"), QObject::tr("Apply"), parent);
    dialog->setObjectName("method_dialog");
    const std::array boxes{add_number(*dialog, "vlf_from", QObject::tr("VLF from, Hz"), edge_decimals, 20),
                           add_number(*dialog, "lf_from", QObject::tr("LF from, Hz"), edge_decimals, 20),
                           add_number(*dialog, "hf_from", QObject::tr("HF from, Hz"), edge_decimals, 20),
                           add_number(*dialog, "hf_to", QObject::tr("HF to, Hz"), edge_decimals, 20)};
    QDoubleSpinBox* smoothness = add_number(*dialog, "lambda", QObject::tr("Smoothness of the trend, λ"), 0, 1e5);
    QLabel* problem = make_label({}, "method_problem");
    problem->setWordWrap(true);
    set_text_colour(*problem, colour::caution);
    dialog->form->addRow(problem);
    dialog->form->addRow(dialog->buttons);

    const auto show = [=](const Bands& bands, double shown_lambda) {
        for (size_t i = 0; i < edges.size(); ++i) boxes[i]->setValue(bands.*edges[i]);
        smoothness->setValue(shown_lambda);
    };
    const auto typed = [=] {
        Bands bands;
        bool is_usual = true;
        for (size_t i = 0; i < edges.size(); ++i) {
            bands.*edges[i] = boxes[i]->value();
            is_usual &= std::abs(bands.*edges[i] - usual.*edges[i]) < std::pow(10, -edge_decimals) / 2;
        }
        return StudyChoice{.detrending_lambda = smoothness->value(),
                           .bands = is_usual ? std::nullopt : std::optional(bands)};
    };
    show(chosen.value_or(usual), lambda);
    for (QDoubleSpinBox* box : dialog->findChildren<QDoubleSpinBox*>()) {
        QObject::connect(box, &QDoubleSpinBox::valueChanged, dialog, [=] {
            problem->setText(problem_of(typed()));
            dialog->go->setEnabled(problem->text().isEmpty());
        });
    }
    QObject::connect(dialog->buttons->addButton(QObject::tr("Usual values"), QDialogButtonBox::ResetRole),
                     &QPushButton::clicked, dialog, [=] { show(usual, usual_detrending_lambda); });
    QObject::connect(dialog->go, &QPushButton::clicked, dialog, &QDialog::accept);
    QObject::connect(dialog, &QDialog::accepted, parent, [=] { take(typed().bands, smoothness->value()); });

    // Not modal, so that an alarm can be silenced meanwhile.
    dialog->show();
}

}  // namespace tactus::ui
