#include "device/network/web_frames.h"

#include "device/network/bed_json.h"

namespace tactus {

std::string WebFrames::next(double now_s) {
    WardState state = ward_.look();
    std::string frame = '[' + ward_line(now_s, state).text;
    const auto add = [&](const JsonLine& line) { (frame += ',') += line.text; };
    std::map<std::string, Sent> sent;
    for (BedReport& bed : state.beds) {
        Sent& before = sent[bed.name] = std::move(sent_[bed.name]);
        const LineHead head{bed.name, now_s};
        if (!shows_subjects_) bed.status.subject.clear();
        if (!before.report || before.report->readings != bed.readings) add(readings_line(head, bed.readings, {}));
        if (!before.report || before.report->status != bed.status) add(status_line(head, bed.status));
        for (const auto& [wave, is_new_trace] : ward_.read_waves(bed.name, before.waves))
            add(wave_line(head, wave, is_new_trace));
        before.report = bed;
    }
    sent_ = std::move(sent);
    return frame + ']';
}

}  // namespace tactus
