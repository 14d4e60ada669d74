#include "ui/shared/browser_button.h"

#include <QBoxLayout>
#include <QHostAddress>
#include <QLabel>
#include <QUrl>

#include "device/network/qr_code.h"
#include "ui/shared/dialog_parts.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int square_px = 7;

QPixmap picture_of(const std::string& url) {
    const std::vector<std::vector<bool>> rows = qr_code_of(url);
    const auto size = static_cast<int>(rows.size());
    QImage picture(size, size, QImage::Format_RGB32);
    for (int y = 0; y < size; ++y) {
        for (int x = 0; x < size; ++x) picture.setPixelColor(x, y, rows[y][x] ? Qt::black : Qt::white);
    }
    return QPixmap::fromImage(picture.scaled(size * square_px, size * square_px));
}

void show_address(const std::string& url, QWidget* window) {
    QDialog* dialog = make_dialog(QObject::tr("In a browser"), window);
    QLabel* code = make_label({}, "qr_code");
    code->setAccessibleName(QObject::tr("The address as a QR code"));
    code->setPixmap(picture_of(url));
    QLabel* address = make_label(qstring(url), "web_address");
    address->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::TextSelectableByKeyboard);
    const bool is_local = QHostAddress(QUrl(qstring(url)).host()).isLoopback();
    QLabel* advice = make_label(
        is_local ? QObject::tr("Only this computer can open it. For a phone, start with --web-listen 0.0.0.0.")
                 : QObject::tr("Whoever has this address can watch, until Tactus is closed."),
        "caption");
    auto* column = new QVBoxLayout(dialog);
    column->setSpacing(12);
    for (QLabel* part : {code, address, advice}) column->addWidget(part, 0, Qt::AlignHCenter);
    dialog->show();
}

}  // namespace

QPushButton* make_browser_button(const std::string& url) {
    QPushButton* button = make_button(QObject::tr("Browser…"), "browser", "qr-code",
                                      QObject::tr("The address for a phone or another computer"));
    button->setFocusPolicy(Qt::TabFocus);
    QObject::connect(button, &QPushButton::clicked, button, [=] { show_address(url, button->window()); });
    return button;
}

}  // namespace tactus::ui
