#include "ui/review/dialogs.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QInputDialog>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "core/corrections/edit_file.h"
#include "core/record/wfdb/output_files.h"
#include "core/review/export.h"
#include "ui/paper/report.h"
#include "ui/paper/wording.h"
#include "ui/shared/form_dialog.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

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

void ask_for_corrections_file(Document& document, OutputList& outputs, bool is_saving, QWidget* parent) {
    const QString extension = qstring(corrections::edit_file_extension);
    auto* dialog =
        new QFileDialog(parent, is_saving ? QObject::tr("Save the corrections") : QObject::tr("Load corrections"),
                        QDir::homePath(), QObject::tr("Corrections (*%1 *.edits *.tactus)").arg(extension));
    dialog->setObjectName("corrections_file");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setAcceptMode(is_saving ? QFileDialog::AcceptSave : QFileDialog::AcceptOpen);
    dialog->setDefaultSuffix(extension);
    if (is_saving) dialog->selectFile(QFileInfo(qstring(document.info().origin)).completeBaseName() + extension);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, [is_saving, &document, &outputs](const QString& path) {
        if (!is_saving) return document.load_corrections(path);
        outputs.add(path, [contents = document.contents(), path](const Progress&) {
            corrections::save_steps(contents->steps, contents->record->info(), path.toStdString());
            return Warnings();
        });
    });
    dialog->open();
}

void ask_for_text(const QString& title, const QString& question, const QString& first, QWidget* parent,
                  const std::function<void(const std::string&)>& take) {
    auto* dialog = new QInputDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->setLabelText(question);
    dialog->setTextValue(first);
    dialog->resize(520, 0);
    QObject::connect(dialog, &QInputDialog::textValueSelected, parent, [take](const QString& text) {
        if (!text.trimmed().isEmpty()) take(text.trimmed().toStdString());
    });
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
                   : std::vector<std::pair<QString, QString>>{{"EDF+", "edf"},
                                                              {"BDF+", "bdf"},
                                                              {"WFDB", "hea"},
                                                              {"CSV", "csv"},
                                                              {"DICOM", "dcm"},
                                                              {"HL7 aECG", "xml"},
                                                              {tr("RR intervals"), "rr"},
                                                              {"Tactus", "tactus"}})
        format->addItem(title, extension);
    if (is_report)
        format->setCurrentIndex(
            QLocale().measurementSystem() == QLocale::ImperialUSSystem && QLocale().name() != "C" ? 1 : 0);
    const auto contents = document.contents();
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
                                    .arg(moment_text(selection->start_s, contents->interpretation.start, 1),
                                         moment_text(selection->end_s, contents->interpretation.start, 1)),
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
        const QString refusal = refusal_of(out_path(), is_report, contents->record->info().files);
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
            const ReportChoice choice{format->currentIndex() == 1, is_anonymous,
                                      contents->filter ? filter_text(*contents->filter) : QString()};
            outputs.add(out_path(), [contents, choice, out](const Progress& progress) {
                write_report(*contents->overview, contents->interpretation, choice, out, progress);
                return Warnings();
            });
        } else {
            const review::ExportChoice choice{part && part->isChecked() ? selection : std::nullopt,
                                              annotated->isChecked(), is_anonymous};
            outputs.add(out_path(), [contents, choice, out](const Progress& progress) {
                return review::export_record(
                    *contents->record, contents->steps, [&] { return contents->interpretation; }, choice, out,
                    progress);
            });
        }
        dialog->accept();
    });
    dialog->open();
}

}  // namespace tactus::ui
