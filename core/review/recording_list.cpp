#include "core/review/recording_list.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus::review {
namespace {

namespace fs = std::filesystem;

void take_note(const Note& note, ListedRecording& listed) {
    if (note.kind == "note") listed.notes = note.text;
    if (note.kind == "phase" && !note.text.empty()) listed.phases.push_back(note.text);
    if (note.kind == "mark" && std::ranges::count(listed.marks, note.text) == 0) listed.marks.push_back(note.text);
    if (note.kind != "alarm") return;
    const std::string title = note.text.substr(0, note.text.find(':'));
    const auto known = std::ranges::find(listed.alarms, title, &std::pair<std::string, int>::first);
    ++(known == listed.alarms.end() ? listed.alarms.emplace_back(title, 0) : *known).second;
}

ListedRecording read_listed(const fs::path& path) {
    ListedRecording listed{path};
    try {
        const RecordInfo info = peek_tactus(path);
        listed.subject = info.patient;
        listed.start = info.start;
        listed.length_s = info.duration_s();
        for (const Note& note : info.notes) take_note(note, listed);
    } catch (const InputError& error) {
        listed.problem = error.what();
    }
    return listed;
}

}  // namespace

std::vector<ListedRecording> RecordingList::scan(std::span<const fs::path> folders) {
    auto earlier = std::exchange(known_, {});
    std::vector<ListedRecording> all;
    for (const fs::path& folder : folders) {
        std::error_code error;
        for (fs::directory_iterator file(folder, error), end; !error && file != end; file.increment(error)) {
            const fs::path& path = file->path();
            std::error_code ignored;
            if (lowercase(path.extension().string()) != ".tactus" || !file->is_regular_file(ignored)) continue;

            // One that is being recorded grows in its journal.
            const Stamp stamp{fs::last_write_time(path, ignored), fs::last_write_time(path.string() + "-wal", ignored)};
            const auto before = earlier.find(path);
            const bool is_same =
                before != earlier.end() && before->second.first == stamp && before->second.second.problem.empty();
            all.push_back(is_same ? std::move(before->second.second) : read_listed(path));
            known_[path] = {stamp, all.back()};
        }
    }
    return all;
}

}  // namespace tactus::review
