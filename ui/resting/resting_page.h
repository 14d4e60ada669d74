// The 12-lead page: a resting ECG from the monitor or a file, beside an earlier one.
#pragma once

#include <QFrame>

#include "core/record/formats.h"
#include "device/acquisition/recent_leads.h"
#include "ui/resting/resting_pane.h"
#include "ui/shared/bed_view.h"

class QBoxLayout;
class QDoubleSpinBox;

namespace tactus::ui {

class RestingPage : public QFrame {
public:
    /// What is taken from the monitor is kept in `folder`.
    RestingPage(BedView& bed, std::filesystem::path folder);

    /// The monitor's last ten seconds.
    void take();

    /// The record may be read by other threads too.
    void show_record(std::shared_ptr<Record> record, double start_s);

    void open(const QString& path, bool is_earlier);

private:
    /// Gives the record, in the background.
    using Source = std::function<std::shared_ptr<Record>()>;

    QWidget* make_bar();
    void add_style_choices(QBoxLayout& row);
    void analyze(const Source& source, double start_s, bool is_earlier, const QString& success = {});
    void ask_for_file(bool is_earlier);
    void ask_where_to_print();
    void say(const QString& message);
    void show_state();

    BedView& bed_;
    std::filesystem::path folder_;
    std::shared_ptr<RecentLeads> recent_ = std::make_shared<RecentLeads>();
    std::shared_ptr<Record> record_;
    RestingStyle style_;
    RestingPane* pane_;
    RestingPane* earlier_;
    QLabel* message_;
    QDoubleSpinBox* start_;
    QPushButton* compare_ = nullptr;
    QPushButton* print_ = nullptr;
    int discharges_ = 0;
    Background jobs_;
};

}  // namespace tactus::ui
