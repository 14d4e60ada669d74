#include "ui/review/dialogs.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFile>
#include <QFileDialog>
#include <QFontDatabase>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>

#include "core/base/text.h"
#include "core/record/clip.h"
#include "core/record/wfdb/output_files.h"
#include "ui/paper/report.h"
#include "ui/paper/wording.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

struct FormDialog : QDialog {
    FormDialog(const QString& title, const QString& verb, QWidget* parent)
        : QDialog(parent), form(new QFormLayout(this)), buttons(new QDialogButtonBox) {
        setAttribute(Qt::WA_DeleteOnClose);
        setWindowTitle(title);
        setMinimumWidth(620);
        form->setContentsMargins(18, 18, 18, 18);
        form->setSpacing(10);
        go = buttons->addButton(verb, QDialogButtonBox::AcceptRole);
        go->setObjectName("go");
        go->setDefault(true);
        buttons->addButton(tr("Cancel"), QDialogButtonBox::RejectRole);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    }

    QCheckBox* add_check(const char* name, const QString& text, bool is_checked) const {
        auto* box = new QCheckBox(text);
        box->setObjectName(name);
        box->setChecked(is_checked);
        form->addRow({}, box);
        return box;
    }

    QFormLayout* form;
    QDialogButtonBox* buttons;
    QPushButton* go;
};

/// Empty if nothing speaks against writing there. It makes no trial file, which a stalled disk would hold up.
QString refusal_of(const QString& path, bool is_report, Paths inputs) {
    try {
        const std::filesystem::path file = path.toStdString();
        check_replaceable(file, inputs);
        if (const auto check = is_report ? nullptr : format_for_writing(file).check) check(file, inputs);
        return {};
    } catch (const InputError& error) {
        return qstring(error.what());
    }
}

/// A record's name is often a date, or the patient's.
QString usual_stem(const QString& origin, bool is_report, bool is_anonymous) {
    if (is_anonymous) return is_report ? "report" : "record";
    return QFileInfo(origin).completeBaseName() + (is_report ? "" : "-export");
}

QLayout* with_browse_button(QLineEdit* path, QDialog* dialog) {
    auto* browse = new QPushButton(QObject::tr("Choose…"));
    browse->setAutoDefault(false);
    QObject::connect(browse, &QPushButton::clicked, dialog, [=] {
        const QString chosen =
            QFileDialog::getSaveFileName(dialog, {}, path->text(), {}, nullptr, QFileDialog::DontConfirmOverwrite);
        if (!chosen.isEmpty()) path->setText(chosen);
    });
    auto* row = new QHBoxLayout;
    row->addWidget(path, 1);
    row->addWidget(browse);
    return row;
}

}  // namespace

void ask_for_rate(Document& document, const QString& path, const QString& why, QWidget* parent) {
    auto* dialog = new FormDialog(QObject::tr("How fast was this sampled?"), QObject::tr("Open"), parent);
    QLabel* reason = make_label(why + '.');
    reason->setWordWrap(true);
    QFile file(path);
    auto* preview =
        new QPlainTextEdit(qstring(to_utf8(file.open(QIODevice::ReadOnly) ? file.read(2000).toStdString() : "")));
    preview->setObjectName("preview");
    preview->setReadOnly(true);
    preview->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    auto* rate = new QDoubleSpinBox;
    rate->setObjectName("file_rate");
    rate->setRange(0, highest_record_rate_hz);
    rate->setDecimals(3);
    rate->setSpecialValueText(" ");
    rate->setButtonSymbols(QAbstractSpinBox::NoButtons);
    dialog->form->addRow(reason);
    dialog->form->addRow(preview);
    dialog->form->addRow(QObject::tr("Samples a second"), rate);
    dialog->form->addRow(dialog->buttons);
    dialog->go->setEnabled(false);
    QObject::connect(rate, &QDoubleSpinBox::valueChanged, dialog, [=](double hz) { dialog->go->setEnabled(hz > 0); });
    QObject::connect(dialog->go, &QPushButton::clicked, dialog, [=, &document] {
        document.open(path, {rate->value()});
        dialog->accept();
    });
    rate->setFocus();
    rate->selectAll();
    dialog->open();
}

void ask_what_to_write(const Document& document, OutputList& outputs, std::optional<TimeSpan> selection, bool is_report,
                       QWidget* parent) {
    const auto tr = [](const char* text) { return QObject::tr(text); };
    auto* dialog = new FormDialog(is_report ? tr("Report") : tr("Export"), tr("Write"), parent);
    auto* format = new QComboBox;
    format->setObjectName("format");
    for (const auto& [title, extension] :
         is_report ? std::vector<std::pair<QString, QString>>{{"A4", "pdf"}, {"Letter", "pdf"}}
                   : std::vector<std::pair<QString, QString>>{
                         {"EDF+", "edf"}, {"BDF+", "bdf"}, {"WFDB", "hea"}, {"CSV", "csv"}})
        format->addItem(title, extension);
    if (is_report)
        format->setCurrentIndex(
            QLocale().measurementSystem() == QLocale::ImperialUSSystem && QLocale().name() != "C" ? 1 : 0);
    const auto contents = std::make_shared<const Document::Contents>(document.contents());
    const QString origin = qstring(document.info().origin);
    auto* path =
        new QLineEdit(QDir::home().filePath(usual_stem(origin, is_report, false) + (is_report ? ".pdf" : ".edf")));
    path->setObjectName("out");
    dialog->form->addRow(is_report ? tr("Paper") : tr("Format"), format);
    dialog->form->addRow(tr("File"), with_browse_button(path, dialog));
    QCheckBox* part =
        is_report || !selection
            ? nullptr
            : dialog->add_check("only_selection",
                                tr("Only the selection, %1 to %2")
                                    .arg(clock_text(selection->start_s, 1), clock_text(selection->end_s, 1)),
                                true);
    QCheckBox* annotated =
        is_report ? nullptr
                  : dialog->add_check("with_beats", tr("With beats and events, and the notes of this review"), true);
    QCheckBox* anonymous =
        dialog->add_check("anonymous", tr("Without the patient's details, the date and the notes"), false);
    QLabel* problem = make_label({}, "problem");
    problem->setWordWrap(true);
    dialog->form->addRow(problem);
    dialog->form->addRow(dialog->buttons);

    const auto out_path = [=] {
        const QString extension = '.' + format->currentData().toString();
        return path->text().endsWith(extension) ? path->text() : path->text() + extension;
    };
    const auto check = [=] {
        const QString refusal = refusal_of(out_path(), is_report, contents->overview->record().info().files);
        const bool exists = refusal.isEmpty() && QFileInfo::exists(out_path());
        problem->setText(exists ? tr("A file has that name.") : refusal);
        dialog->go->setEnabled(refusal.isEmpty() && !path->text().isEmpty());
        dialog->go->setText(exists ? tr("Replace") : tr("Write"));
    };
    QObject::connect(path, &QLineEdit::textChanged, dialog, check);
    const auto rename = [=](const QString& stem) {
        const QString extension = format->currentData().toString();
        const QString name = extension == "hea" ? qstring(wfdb_record_name(stem.toStdString())) : stem;
        path->setText(path->text().left(path->text().lastIndexOf('/') + 1) + name + '.' + extension);
    };
    QObject::connect(format, &QComboBox::currentIndexChanged, dialog,
                     [=] { rename(QFileInfo(path->text()).completeBaseName()); });
    QObject::connect(anonymous, &QCheckBox::toggled, dialog, [=](bool is_anonymous) {
        const auto spelt = [](const QString& stem) { return wfdb_record_name(stem.toStdString()); };
        if (spelt(QFileInfo(path->text()).completeBaseName()) == spelt(usual_stem(origin, is_report, !is_anonymous)))
            rename(usual_stem(origin, is_report, is_anonymous));
    });
    check();
    QObject::connect(dialog->go, &QPushButton::clicked, dialog, [=, &outputs] {
        const std::string out = out_path().toStdString();
        const bool is_anonymous = anonymous->isChecked();
        if (is_report) {
            const ReportChoice choice{format->currentIndex() == 1, is_anonymous, contents->is_corrected};
            outputs.add(out_path(), [contents, choice, out](const Progress& progress) {
                write_report(*contents->overview, contents->interpretation, choice, out, progress);
                return Warnings();
            });
        } else {
            const std::optional<TimeSpan> span = part && part->isChecked() ? selection : std::nullopt;
            outputs.add(out_path(), [contents, span, is_anonymous, out,
                                     is_annotated = annotated->isChecked()](const Progress& progress) {
                Record& record = contents->overview->record();
                std::optional<std::vector<Annotation>> analysed;
                if (is_annotated) analysed = annotations_of(contents->interpretation, !is_anonymous);
                Warnings warnings;
                Clip clip(record, {span, annotations_to_export(record, warnings, std::move(analysed)), is_anonymous});
                std::ranges::move(write_record(clip, out, progress), std::back_inserter(warnings));
                return warnings;
            });
        }
        dialog->accept();
    });
    dialog->open();
}

}  // namespace tactus::ui
