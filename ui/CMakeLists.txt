# Drawing that needs no widgets, for the command line writes reports too.
file(GLOB paper_sources CONFIGURE_DEPENDS paper/*.cpp)
add_library(tactus_paper STATIC ${paper_sources})
add_library(tactus::paper ALIAS tactus_paper)
target_link_libraries(tactus_paper PUBLIC tactus::core Qt6::Gui)
tactus_precompile(tactus_paper <QPainter>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
list(REMOVE_ITEM sources ${paper_sources})
add_library(tactus_ui STATIC ${sources})
add_library(tactus::ui ALIAS tactus_ui)
set_target_properties(tactus_ui PROPERTIES AUTOMOC ON)
target_compile_definitions(tactus_ui PRIVATE QCUSTOMPLOT_USE_LIBRARY)
target_link_libraries(tactus_ui PUBLIC tactus::device tactus::paper Qt6::Widgets PRIVATE QCustomPlotQt6::QCustomPlotQt6 Qt6::PrintSupport Qt6::Charts
    Qt6::Multimedia)
tactus_precompile(tactus_ui <QApplication> <QBoxLayout> <QLabel> <QPainter> <QPushButton> <QTimer>)

set(resources ${PROJECT_SOURCE_DIR}/resources)
qt_add_resources(tactus_ui look PREFIX / BASE ${resources}
    FILES ${resources}/theme/style.qss ${resources}/icons/tactus.png ${resources}/icons/chevron.png)
