# Drawing that needs no widgets, for the command line writes reports too.
file(GLOB paper_sources CONFIGURE_DEPENDS paper/*.cpp)
tactus_join(paper_sources APART paper/plots.cpp paper/report.cpp paper/report_strips.cpp paper/resting_sheet.cpp
    paper/rhythm_strip.cpp paper/study_report.cpp)
add_library(tactus_paper STATIC ${paper_sources})
add_library(tactus::paper ALIAS tactus_paper)
target_link_libraries(tactus_paper PUBLIC tactus::core Qt6::Gui)
tactus_precompile(tactus_paper <QPainter> <ui/paper/ink.h> <core/corrections/interpretation.h> <core/record/record.h>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
list(FILTER sources EXCLUDE REGEX "/ui/paper/[^/]+\\.cpp$")

# The sweeps, and what goes through a whole record.
set(hot shared/lane.cpp shared/trace.cpp ward/wave_strip.cpp review/interval_plot.cpp review/trend_bar.cpp)
tactus_join(sources APART ${hot} bedside/subject_button.cpp monitor/readings_panel.cpp)
add_library(tactus_ui STATIC ${sources})
add_library(tactus::ui ALIAS tactus_ui)
set_target_properties(tactus_ui PROPERTIES AUTOMOC ON)
target_compile_definitions(tactus_ui PRIVATE QCUSTOMPLOT_USE_LIBRARY)
target_link_libraries(tactus_ui PUBLIC tactus::device tactus::paper Qt6::Widgets PRIVATE QCustomPlotQt6::QCustomPlotQt6 Qt6::PrintSupport Qt6::Charts
    Qt6::Multimedia Qt6::Network Qt6::Svg)
tactus_precompile(tactus_ui <QApplication> <QBoxLayout> <QComboBox> <QDateTime> <QDialog> <QFormLayout> <QLabel> <QPainter>
    <QPushButton> <QTimer> <QTreeWidget> <device/bed/bed.h> <ui/shared/theme.h>)
tactus_optimize_only(tactus_ui ${hot})

set(resources ${PROJECT_SOURCE_DIR}/resources)
qt_add_resources(tactus_ui look PREFIX / BASE ${resources}
    FILES ${resources}/theme/style.qss ${resources}/icons/tactus.png ${resources}/icons/chevron.png)

# Bootstrap Icons are built in, so that the program needs no package for them.
find_path(BOOTSTRAP_ICONS heart-pulse.svg PATHS /usr/share /usr/local/share PATH_SUFFIXES bootstrap-icons/svg REQUIRED)
set(icons activity archive arrow-clockwise arrow-counterclockwise arrow-down-up arrow-left-right arrow-repeat bell
    bell-slash-fill bezier2 bluetooth box-arrow-right box-arrow-up broadcast bug check-lg check2-circle chevron-left chevron-right
    circle-half clock-history file-earmark-pdf flag folder2-open funnel graph-up grid-3x3 heart-fill heart-pulse journal-medical layers list-ul lungs pause-fill
    person-fill person-plus play-fill plug plus-lg printer qr-code record-circle rewind-fill rulers search skip-end-fill sliders
    snow stop-fill stopwatch trash type usb-symbol volume-mute volume-up x-lg zoom-in zoom-out)
list(TRANSFORM icons REPLACE ".+" "${BOOTSTRAP_ICONS}/\\0.svg")
qt_add_resources(tactus_ui icons PREFIX /bootstrap BASE ${BOOTSTRAP_ICONS} FILES ${icons})
