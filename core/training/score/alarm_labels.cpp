#include "core/training/score/alarm_labels.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"

namespace tactus {

bool AlarmLabel::is_raised_by(EventKind event) const {
    if (event == kind) return true;
    if (kind == EventKind::extreme_brady) return event == EventKind::asystole;
    return kind != EventKind::asystole && (event == EventKind::vt || event == EventKind::vf);
}

std::vector<AlarmLabel> read_alarm_labels(const std::filesystem::path& folder) {
    using Name = std::pair<std::string_view, EventKind>;
    static constexpr std::array<Name, 5> names{{{"Asystole", EventKind::asystole},
                                                {"Bradycardia", EventKind::extreme_brady},
                                                {"Tachycardia", EventKind::extreme_tachy},
                                                {"Ventricular_Tachycardia", EventKind::vt},
                                                {"Ventricular_Flutter_Fib", EventKind::vf}}};
    const std::filesystem::path path = folder / "alarms.csv";
    const std::string text = read_whole_file(path, 1 << 20);
    const std::vector<std::string_view> lines = split_words(text, "\r\n");
    std::vector<AlarmLabel> labels;
    for (size_t line = 1; line < lines.size(); ++line) {
        const std::vector<std::string_view> cells = split_words(lines[line], ",");
        const auto* name = cells.size() == 3 ? std::ranges::find(names, cells[1], &Name::first) : names.end();
        if (name == names.end())
            throw InputError("{}: line {} is not a record, a known alarm and 0 or 1", path.string(), line + 1);
        labels.push_back({folder / fmt::format("{}.hea", cells[0]), name->second, cells[2] == "1"});
    }
    return labels;
}

}  // namespace tactus
