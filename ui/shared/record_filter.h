// The files that a file dialog offers as records.
#pragma once

#include <QObject>

namespace tactus::ui {

inline QString record_filter() {
    return QObject::tr(
        "Records (*.tactus *.hea *.edf *.bdf *.csv *.tsv *.txt *.dcm *.xml *.scp *.ecg *.xdf *.xdfz *.mat "
        "*.wav *.rr *.hrm);;All files (*)");
}

}  // namespace tactus::ui
