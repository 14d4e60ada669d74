// The order in which a link's speeds are listened to, and its possible devices are asked.
#pragma once

#include <deque>

#include "device/protocol/source_spec.h"

namespace tactus {

/// A USB adapter may still hold bytes that came at the speed before, or before the port was opened.
inline constexpr double stale_bytes_s = 0.03;

struct SearchStep {
    int baud = 0;               ///< 0 on a link that has none
    std::string_view question;  ///< empty while listening
    double lasts_s = 0;
};

/// Listening comes first, and goes on for longer where something keeps talking. It never ends.
class SearchPlan {
public:
    explicit SearchPlan(const SourceSpec& automatic);

    /// `now_s` counts from the opening of the link. `is_talking` says whether bytes keep coming.
    SearchStep next(double now_s, bool is_talking);

private:
    void listen(std::span<const int> bauds, double each_s);
    void ask(std::span<const int> bauds);

    std::vector<int> common_;
    std::vector<int> rare_;
    double first_question_s_;
    int rounds_ = 0;
    std::deque<SearchStep> steps_;
};

}  // namespace tactus
