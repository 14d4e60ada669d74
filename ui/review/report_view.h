// What the reader adds to the report: the patient, the start, the conclusion, the strips and the signature.
#pragma once

#include <QWidget>

#include "device/bed/settings_file.h"
#include "ui/review/document.h"

class QLabel;
class QLineEdit;
class QPlainTextEdit;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

class ReportView : public QWidget {
    Q_OBJECT

public:
    ReportView(Document& document, SettingsFile& settings);

    /// Makes a correction of what has been typed, without waiting for the typing to pause.
    void keep_typing();

signals:
    void span_chosen(TimeSpan span);
    void writing_asked();

private:
    QLayout* make_strips();
    QLayout* make_signing(SettingsFile& settings);
    void refresh();
    void take_start();
    const ChosenStrip* current_strip() const;

    Document& document_;
    QLineEdit* patient_;
    QLineEdit* start_;
    QPlainTextEdit* conclusion_;
    QTreeWidget* strips_;
    QLineEdit* reader_;
    QPushButton* sign_ = nullptr;
    QPushButton* write_ = nullptr;
    QLabel* status_;
    QTimer typing_;
};

}  // namespace tactus::ui
