// Asks the user what a Bluetooth device wants to know before it pairs.
#pragma once

class QWidget;

namespace tactus::ui {

/// For as long as the window lives. The questions block nothing, so alarms can be answered meanwhile.
void ask_pairing_questions_in(QWidget& window);

}  // namespace tactus::ui
