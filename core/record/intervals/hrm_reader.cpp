#include <map>

#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/intervals/beat_list.h"
#include "core/record/intervals/interval_formats.h"
#include "core/record/text/lines.h"

namespace tactus {
namespace {

constexpr uintmax_t largest_bytes = 64 << 20;

/// The code that stands in place of a number of seconds where each beat was stored.
constexpr std::string_view every_beat = "238";

}  // namespace

Match match_hrm(std::string_view opening_bytes, std::string_view /*extension*/) {
    const std::string text = lowercase(to_utf8(std::string(opening_bytes)));
    return text.find("[params]") == text.find_first_not_of(" \t\r\n") && text.find("interval=") != std::string::npos
               ? Match::surely
               : Match::no;
}

std::unique_ptr<Record> open_hrm(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    RecordInfo info{.origin = path.string(), .files = {path}};
    const std::string contents = to_utf8(read_whole_file(path, largest_bytes));
    std::map<std::string, std::string> settings;
    std::vector<double> intervals_s;
    std::string section;
    text::Lines lines(contents);
    while (const auto whole_line = lines.next()) {
        const std::string_view line = trimmed(*whole_line);
        if (line.starts_with('[')) {
            section = lowercase(line);
        } else if (const size_t mark = line.find('='); section == "[params]" && mark != std::string_view::npos) {
            settings[lowercase(line.substr(0, mark))] = line.substr(mark + 1);
        } else if (section == "[hrdata]") {
            // Speed and altitude may follow.
            const std::optional<double> ms = parse_number(line.substr(0, line.find_first_of(" \t")));
            if (!(ms >= 0))
                throw InputError("{}, line {}: '{}' is no interval", info.origin, lines.number(), excerpt(line));
            if (*ms > 0) intervals_s.push_back(*ms / 1000);
        }
    }
    if (settings["interval"] != every_beat)
        throw InputError("{}: holds a heart rate every {} s, and no beats; record with the R-R setting", info.origin,
                         excerpt(settings["interval"]));
    const std::string& date = settings["date"];
    info.start =
        parse_start_time(settings["starttime"],
                         date.size() == 8 ? date.substr(6) + '.' + date.substr(4, 2) + '.' + date.substr(0, 4) : "");
    info.annotations = beats_after(intervals_s);
    return make_beat_list(std::move(info));
}

}  // namespace tactus
