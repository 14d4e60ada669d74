// The button that shows the web page's address and its QR code.
#pragma once

#include <string>

class QPushButton;

namespace tactus::ui {

QPushButton* make_browser_button(const std::string& url);

}  // namespace tactus::ui
