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

/// The files that writing to this path makes.
QStringList files_of(const QString& path) {
    const QString stem = path.left(path.lastIndexOf('.'));
    QStringList files{path};
    if (path.endsWith(".hea")) files << stem + ".dat" << stem + ".atr";
    if (path.endsWith(".csv")) files << stem + ".annotations.csv";
    return files;
}

bool would_harm(const QString& path, const QString& origin) {
    const QStringList originals = files_of(origin);
    return std::ranges::any_of(files_of(path), [&](const QString& file) {
        return QFileInfo::exists(file) &&
               std::ranges::any_of(originals, [&](const QString& own) { return QFileInfo(own) == QFileInfo(file); });
    });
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
    auto* path = new QLineEdit(
        QDir::home().filePath(QFileInfo(origin).completeBaseName() + (is_report ? ".pdf" : "-export.edf")));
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
        is_report ? nullptr : dialog->add_check("with_beats", tr("With beats, events and notes"), true);
    QCheckBox* anonymous =
        dialog->add_check("anonymous", tr("Without the patient's details, the date and the notes"), false);
    QLabel* problem = make_label({}, "problem");
    dialog->form->addRow(problem);
    dialog->form->addRow(dialog->buttons);

    const auto out_path = [=] {
        const QString extension = '.' + format->currentData().toString();
        return path->text().endsWith(extension) ? path->text() : path->text() + extension;
    };
    const auto check = [=] {
        const bool harms = would_harm(out_path(), origin);
        const bool exists = std::ranges::any_of(files_of(out_path()), qOverload<const QString&>(&QFileInfo::exists));
        problem->setText(harms    ? tr("That is the record itself; choose another name.")
                         : exists ? tr("A file has that name.")
                                  : QString());
        dialog->go->setEnabled(!harms && !path->text().isEmpty());
        dialog->go->setText(exists ? tr("Replace") : tr("Write"));
    };
    QObject::connect(path, &QLineEdit::textChanged, dialog, check);
    QObject::connect(format, &QComboBox::currentIndexChanged, dialog, [=] {
        const qsizetype ending = QFileInfo(path->text()).suffix().size();
        path->setText(path->text().chopped(ending > 0 ? ending + 1 : 0) + '.' + format->currentData().toString());
    });
    check();
    QObject::connect(dialog->go, &QPushButton::clicked, dialog, [=, &outputs] {
        const std::string out = out_path().toStdString();
        const bool is_anonymous = anonymous->isChecked();
        if (is_report) {
            const ReportChoice choice{format->currentIndex() == 1, is_anonymous, contents->is_corrected};
            outputs.add(out_path(), [contents, choice, out](const Progress& progress) {
                write_report(*contents->overview, contents->interpretation, choice, out, progress);
            });
        } else {
            const std::optional<TimeSpan> span = part && part->isChecked() ? selection : std::nullopt;
            outputs.add(out_path(), [contents, span, is_anonymous, out,
                                     is_annotated = annotated->isChecked()](const Progress& progress) {
                ClipChoice choice{span, {}, is_anonymous};
                if (is_annotated) choice.annotations = annotations_of(contents->interpretation, !is_anonymous);
                Clip clip(contents->overview->record(), choice);
                write_record(clip, out, progress);
            });
        }
        dialog->accept();
    });
    dialog->open();
}

}  // namespace tactus::ui
