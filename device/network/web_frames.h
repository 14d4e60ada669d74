// Words a ward's news for its web page.
#pragma once

#include <map>

#include "device/network/ward.h"

namespace tactus {

/// One frame serves every browser. It is a JSON list of a `ward` line with the beds' names, the `readings` and the
/// `status` of those that have changed, and `waveform` lines.
class WebFrames {
public:
    WebFrames(Ward& ward, bool shows_subjects) : ward_(ward), shows_subjects_(shows_subjects) {}

    std::string next(double now_s);

    /// For a browser that has just come.
    void repeat_all() { sent_.clear(); }

    /// While nobody looks, so that the beds' snapshots do not pile up.
    void skip() { ward_.look(); }

private:
    struct Sent {
        std::optional<BedReport> report;
        WaveCursor waves;
    };

    Ward& ward_;
    bool shows_subjects_;
    std::map<std::string, Sent> sent_;
};

}  // namespace tactus
