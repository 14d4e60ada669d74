// Shows how a file is read and what was guessed, and lets the user change that.
#pragma once

#include "ui/review/import_memory.h"
#include "ui/shared/background.h"
#include "ui/shared/form_dialog.h"

class QComboBox;
class QDoubleSpinBox;
class QHBoxLayout;
class QLabel;
class QScrollArea;

namespace tactus::ui {

class ImportDialog : public FormDialog {
public:
    /// Is given the choice, and the key under which it is to be remembered; that is empty if it is not to be.
    using Open = std::function<void(const OpenOptions& options, const std::string& header_key)>;

    /// Each change has the file read again by `jobs`, which must outlive the dialog.
    ImportDialog(const QString& path, ImportMemory memory, Background& jobs, const Open& open, QWidget* parent);

private:
    struct Reading;

    void add_text_preview();
    void add_timing_rows();
    void read_again();
    void show_reading(const Reading& reading);
    void show_channels(const Reading& reading);
    void show_choices();

    QString path_;
    ImportMemory memory_;
    Background& jobs_;
    OpenOptions options_;
    std::string header_key_;
    bool was_read_ = false;
    std::shared_ptr<std::atomic<int>> latest_reading_ = std::make_shared<std::atomic<int>>(0);
    QComboBox* time_column_;
    QComboBox* time_unit_;
    QDoubleSpinBox* rate_;
    QScrollArea* channels_;
    QLabel* summary_;
    QLabel* guesses_;
    QHBoxLayout* time_row_ = nullptr;
    QCheckBox* remember_ = nullptr;
};

}  // namespace tactus::ui
