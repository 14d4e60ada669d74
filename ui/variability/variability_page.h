// The Variability page: the record under review, by segments.
#pragma once

#include <QFrame>

#include "ui/variability/study_state.h"

class QBoxLayout;
class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QLabel;
class QSplitter;

namespace tactus::ui {

class VariabilityPage : public QFrame {
    Q_OBJECT

public:
    VariabilityPage(const Document& document, SettingsFile& settings);
    ~VariabilityPage() override;

    const StudyState& state() const { return state_; }

signals:
    void opening_asked(const QString& path);
    void moment_chosen(double time_s);

private:
    class Plots;

    QWidget* make_file_bar();
    QWidget* make_choice_bar();
    QDoubleSpinBox* add_minutes(QBoxLayout& row, const char* name, const QString& title);
    void take_choice();
    void ask_for_record();
    void ask_where_to_write(bool is_report);
    void show_state();
    void say(const QString& message);

    const Document& document_;
    StudyState state_;
    std::optional<Bands> bands_;
    double lambda_ = usual_detrending_lambda;
    QLabel* name_;
    QLabel* message_;
    QLabel* warning_;
    QLabel* hint_;
    QSplitter* study_;
    QComboBox* segments_;
    QComboBox* method_;
    QDoubleSpinBox* window_ = nullptr;
    QDoubleSpinBox* step_ = nullptr;
    QCheckBox* corrects_;
    QCheckBox* detrends_;
    std::vector<QWidget*> writers_;
    Background jobs_;
};

}  // namespace tactus::ui
