// The dialog that chooses a source.
#pragma once

#include <QDialog>

#include <functional>

#include "device/protocol/source_spec.h"

class QLabel;
class QStackedWidget;

namespace tactus::ui {

class SourceDialog : public QDialog {
    Q_OBJECT

public:
    /// If `connect_to` throws InputError, the dialog shows it and stays open.
    SourceDialog(const SourceSpec* current, std::function<void(const SourceSpec&)> connect_to, QWidget* parent);

    void accept() override;

private:
    SourceSpec spec() const;
    void show_form(int index);
    void show_address();

    std::function<void(const SourceSpec&)> connect_to_;
    QStackedWidget* forms_;
    QLabel* address_;
    QLabel* problem_;
};

}  // namespace tactus::ui
