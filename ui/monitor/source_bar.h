#pragma once

#include <QFrame>

#include "device/acquisition/delivery.h"
#include "device/protocol/source_spec.h"

class QComboBox;
class QHBoxLayout;
class QLabel;

namespace tactus::ui {

/// Along the top: where the signal comes from, and how its link is doing.
class SourceBar : public QFrame {
    Q_OBJECT

public:
    SourceBar();

    void set_sources(const std::vector<SourceSpec>& sources);
    void show_status(const std::vector<SourceStatus>& statuses);

signals:
    void picker_wanted(size_t source);
    void adjusted(size_t source, const QString& setting, const QString& value);

private:
    void add_source(QHBoxLayout& row, size_t index, const SourceSpec& source, bool alone);

    QHBoxLayout* layout_;
    QWidget* sources_ = nullptr;
    std::vector<QLabel*> links_;
    std::vector<QComboBox*> adjusters_;
    QLabel* clock_;
};

}  // namespace tactus::ui
