// Asks before a window that is recording closes.
#pragma once

#include <QMessageBox>
#include <QPushButton>
#include <QTimer>

namespace tactus::ui {

/// It has no event loop of its own, so the traces and the tones go on behind it.
inline void ask_before_quitting(QWidget& window, const std::function<void()>& stop_recording) {
    if (window.findChild<QMessageBox*>("quit_question")) return;
    auto* question =
        new QMessageBox(QMessageBox::NoIcon, QObject::tr("Quit Tactus?"),
                        QObject::tr("A recording is running. Quitting ends it, and the monitoring too."), {}, &window);
    question->setObjectName("quit_question");
    question->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* quit = question->addButton(QObject::tr("Stop and quit"), QMessageBox::DestructiveRole);
    QPushButton* stay = question->addButton(QObject::tr("Keep recording"), QMessageBox::RejectRole);
    quit->setObjectName("quit");
    stay->setObjectName("keep_recording");
    question->setDefaultButton(stay);
    QObject::connect(question, &QDialog::finished, &window, [=, &window] {
        if (question->clickedButton() != quit) return;
        stop_recording();
        QTimer::singleShot(0, &window, &QWidget::close);
    });
    question->open();
}

}  // namespace tactus::ui
