// The dialog that chooses a source.
#pragma once

#include <QDialog>

#include <functional>

#include "device/protocol/source_spec.h"
#include "ui/shared/background.h"

class QLabel;
class QStackedWidget;

namespace tactus::ui {

class SourceDialog : public QDialog {
    Q_OBJECT

public:
    /// If it reports a problem, the dialog shows that and stays open.
    using Connect = std::function<void(const SourceSpec& source, QObject* dialog, const Background::Done& done)>;

    SourceDialog(const SourceSpec* current, Connect connect_to, QWidget* parent);

    void accept() override;

private:
    SourceSpec spec() const;
    void show_form(int index);
    void show_address();

    Connect connect_to_;
    bool is_connecting_ = false;
    QStackedWidget* forms_;
    QLabel* address_;
    QLabel* problem_;
};

}  // namespace tactus::ui
