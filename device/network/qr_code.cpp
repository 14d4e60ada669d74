#include "device/network/qr_code.h"

#include <qrcodegen.hpp>

namespace tactus {

std::vector<std::vector<bool>> qr_code_of(const std::string& text) {
    constexpr int margin = 4;
    const auto code = qrcodegen::QrCode::encodeText(text.c_str(), qrcodegen::QrCode::Ecc::LOW);
    std::vector<std::vector<bool>> rows;
    for (int y = -margin; y < code.getSize() + margin; ++y) {
        rows.emplace_back();
        for (int x = -margin; x < code.getSize() + margin; ++x) rows.back().push_back(code.getModule(x, y));
    }
    return rows;
}

std::string qr_code_for_terminal(const std::string& text) {
    const std::vector<std::vector<bool>> rows = qr_code_of(text);
    std::string picture;
    for (size_t y = 0; y < rows.size(); y += 2) {
        picture += "\x1b[30;107m";
        for (size_t x = 0; x < rows.size(); ++x) {
            const bool below = y + 1 < rows.size() && rows[y + 1][x];
            picture += rows[y][x] ? (below ? "█" : "▀") : (below ? "▄" : " ");
        }
        picture += "\x1b[0m\n";
    }
    return picture;
}

}  // namespace tactus
