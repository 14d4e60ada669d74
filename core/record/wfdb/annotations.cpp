#include "core/record/wfdb/annotations.h"

#include "core/record/files.h"
#include "core/signal/input_error.h"

namespace tactus::wfdb {

std::vector<Annotation> read_annotations(const std::filesystem::path& path, double frame_rate_hz) {
    constexpr std::string_view symbols = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
    constexpr unsigned long_interval = 59;
    constexpr unsigned text_follows = 63;

    const std::string bytes = read_whole_file(path, 256 << 20);
    size_t at = 0;
    const auto take = [&](size_t count) {
        if (at + count > bytes.size()) throw InputError("{}: cut short at byte {}", path.string(), bytes.size());
        at += count;
        return std::string_view(bytes).substr(at - count, count);
    };
    const auto take_word = [&]() -> uint32_t {
        const std::string_view pair = take(2);
        return static_cast<unsigned char>(pair[0]) | static_cast<unsigned char>(pair[1]) << 8;
    };

    std::vector<Annotation> annotations;
    int64_t frame = 0;
    while (at < bytes.size()) {
        const uint32_t word = take_word();
        if (word == 0) break;
        const uint32_t code = word >> 10;
        const uint32_t value = word & 0x3FF;
        if (code == long_interval) {
            const uint32_t high = take_word();
            frame += static_cast<int32_t>(high << 16 | take_word());
        } else if (code == text_follows) {
            const std::string_view text = take(value + value % 2).substr(0, value);
            if (!annotations.empty()) annotations.back().text = text.substr(0, text.find('\0'));
        } else if (code < long_interval) {
            frame += value;
            annotations.push_back(
                {static_cast<double>(frame) / frame_rate_hz, code < symbols.size() ? symbols[code] : ' '});
        }
    }
    return annotations;
}

}  // namespace tactus::wfdb
