#include "core/record/clock_file.h"

#include "core/base/input_error.h"
#include "core/record/log_file.h"
#include "core/record/tactus/recorded_clocks.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus {

ClockFile read_clock_file(const std::filesystem::path& path, const std::stop_token& stop) {
    if (is_binary_log(path)) return {.bare_log = read_log(path)};
    const std::unique_ptr<Record> record = open_record(path);
    const Database* recording = database_of(*record);
    if (!recording) throw InputError("{}: only a .tactus recording keeps its devices' clocks", path.string());
    const RecordingStart start = read_start(*recording);
    ClockFile file{.start_s = start.host_s};
    for (const RecordedClock& clock : read_clocks(*recording, path.string())) {
        ClockHistory& history = file.clocks.emplace_back(clock.setup);
        for (const Poll& poll : clock.polls) {
            if (stop.stop_requested()) return file;
            history.add(poll, start.utc_at(poll.received_s));
        }
    }
    if (file.clocks.empty()) throw InputError("{}: none of its sources had a clock of its own", path.string());
    return file;
}

}  // namespace tactus
