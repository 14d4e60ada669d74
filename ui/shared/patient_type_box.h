// The list from which a patient type is chosen.
#pragma once

#include <QComboBox>

#include "core/signal/patient_type.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

/// Its index is the PatientType.
inline QComboBox* make_patient_type_box(const char* name) {
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setAccessibleName(QComboBox::tr("Patient type"));
    box->setToolTip(QComboBox::tr("Scales the analysis and its limits to a smaller, faster heart"));
    for (const PatientInfo& type : patient_types) box->addItem(qstring(type.title));
    return box;
}

}  // namespace tactus::ui
