#include "core/record/wfdb/annotations.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/ascii.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"

namespace tactus::wfdb {
namespace {

constexpr std::string_view symbols = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
constexpr unsigned long_interval = 59;
constexpr unsigned text_follows = 63;

constexpr size_t longest_text = 255;

std::vector<Annotation> as_moments(std::span<const Annotation> annotations) {
    using Name = std::pair<std::string_view, std::string_view>;
    static constexpr std::array<Name, 5> rhythms{
        {{"af", "(AFIB"}, {"flutter", "(AFL"}, {"vt", "(VT"}, {"vf", "(VF"}, {"block2", "(BII"}}};
    std::vector<Annotation> moments;
    for (const Annotation& a : annotations) {
        const auto* rhythm = a.duration_s > 0 ? std::ranges::find(rhythms, a.text, &Name::first) : rhythms.end();
        const bool is_rhythm = rhythm != rhythms.end();
        moments.push_back(is_rhythm ? Annotation{a.time_s, '+', std::string(rhythm->second)} : a);
        if (a.duration_s > 0)
            moments.push_back(
                {a.time_s + a.duration_s, is_rhythm ? '+' : a.symbol, is_rhythm ? "(N" : "end of " + a.text});
    }

    // A text that is too long goes on in comments at the same time.
    std::vector<Annotation> pieces;
    for (const Annotation& moment : moments) {
        std::string_view left = moment.text;
        for (char symbol = moment.symbol;; symbol = Annotation::comment) {
            const size_t length = std::max<size_t>(utf8_prefix(left, longest_text).size(), left.empty() ? 0 : 1);
            pieces.push_back({moment.time_s, symbol, std::string(left.substr(0, length))});
            left.remove_prefix(length);
            if (left.empty()) break;
        }
    }
    std::ranges::stable_sort(pieces, {}, &Annotation::time_s);
    return pieces;
}

}  // namespace

std::vector<Annotation> read_annotations(const std::filesystem::path& path, double frame_rate_hz) {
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
            if (!annotations.empty()) annotations.back().text = to_utf8(std::string(text.substr(0, text.find('\0'))));

            // A file may count in a finer unit than its record, and then says so first.
            constexpr std::string_view resolution = "## time resolution: ";
            if (annotations.size() == 1 && annotations[0].text.starts_with(resolution)) {
                const auto rate_hz = parse_number(annotations[0].text.substr(resolution.size()));
                if (rate_hz >= 1e-3) frame_rate_hz = *rate_hz;
                annotations.clear();
            }
        } else if (code < long_interval) {
            frame += value;
            annotations.push_back(
                {static_cast<double>(frame) / frame_rate_hz, code < symbols.size() ? symbols[code] : ' '});
        }
    }
    std::erase_if(annotations, [](const Annotation& a) { return a.symbol == ' ' && a.text.empty(); });
    return annotations;
}

std::string encode_annotations(std::span<const Annotation> annotations, double frame_rate_hz) {
    std::string bytes;
    const auto add_word = [&](size_t word) { bytes += {static_cast<char>(word), static_cast<char>(word >> 8)}; };
    int64_t frame = 0;
    for (const Annotation& annotation : as_moments(annotations)) {
        // WFDB's readers take a comment at sample 0 for a definition, and hide it.
        const int64_t place = std::max<int64_t>(std::llround(annotation.time_s * frame_rate_hz),
                                                annotation.symbol == Annotation::comment ? 1 : 0);
        int64_t step = std::max<int64_t>(place - frame, 0);
        frame += step;
        while (step > 0x3FF) {
            const int64_t part = std::min<int64_t>(step, INT32_MAX);
            for (const size_t word :
                 {size_t{long_interval} << 10, static_cast<size_t>(part >> 16), static_cast<size_t>(part)})
                add_word(word);
            step -= part;
        }
        const size_t code = symbols.find(annotation.symbol == ' ' ? Annotation::comment : annotation.symbol);
        add_word((code == std::string_view::npos ? symbols.find(Annotation::comment) : code) << 10 | step);
        const std::string_view text = annotation.text;
        if (text.empty()) continue;
        add_word(text_follows << 10 | text.size());
        bytes.append(text).append(text.size() % 2, '\0');
    }
    add_word(0);
    return bytes;
}

}  // namespace tactus::wfdb
