#include "device/protocol/auto/search_plan.h"

namespace tactus {
namespace {

/// The likeliest first. 1200 is not among them: it starts the bootloader of a Leonardo and its kin.
constexpr std::array common_bauds{usual_baud, 9600, 57600, 19200, 38400, 230400};
constexpr std::array rare_bauds{74880,  250000, 14400,  28800,   31250,   4800,
                                460800, 500000, 921600, 1000000, 2000000, 2400};

/// Enough for 25 samples at 250 Hz. A device that is slow or sends in bursts needs the longer one.
constexpr double glance_s = 0.1;
constexpr double long_look_s = 0.35;

/// Many devices start a moment after the port is opened.
constexpr double first_glance_s = 0.2;

/// A sketch that starts as the bootloader ends must get its chance to be heard.
constexpr double least_listening_s = 0.6;

/// A BITalino wants 0.1 s between commands. Any device answers within the second figure, but a Cyton, which first
/// resets itself; its answer is still heard during the later questions and the pause after them.
constexpr double between_parts_s = 0.11;
constexpr double answering_s = 0.18;
constexpr double late_answer_s = 0.45;

}  // namespace

SearchPlan::SearchPlan(const SourceSpec& automatic)
    : first_question_s_(silent_after_opening_s(automatic) + least_listening_s) {
    if (automatic.link()->kind != LinkAddress::Kind::serial) {
        common_ = {0};
    } else if (const std::optional<double> given = automatic.number("baud")) {
        common_ = {static_cast<int>(*given)};
    } else {
        common_.assign(common_bauds.begin(), common_bauds.end());
        rare_.assign(rare_bauds.begin(), rare_bauds.end());
    }
}

SearchStep SearchPlan::next(double now_s, bool is_talking) {
    if (steps_.empty() && rounds_ == 0) {
        listen(common_, glance_s);
        steps_.front().lasts_s = first_glance_s;
        listen(rare_, glance_s);

        // An Arduino is silent for the first second or two, so these are tried again.
        listen(common_, glance_s);
        ++rounds_;
    } else if (steps_.empty() && now_s < first_question_s_) {
        listen(std::span(common_).first(1), first_question_s_ - now_s);
    } else if (steps_.empty()) {
        if (is_talking && rounds_ == 1) listen(rare_, glance_s);
        if (is_talking || rounds_ > 1) listen(common_, long_look_s);
        if (rounds_ > 1) listen(rare_, long_look_s);
        ask(common_);
        if (rounds_++ > 1) ask(rare_);
    }
    const SearchStep step = steps_.front();
    steps_.pop_front();
    return step;
}

void SearchPlan::listen(std::span<const int> bauds, double each_s) {
    for (const int baud : bauds) steps_.push_back({baud, {}, each_s});
}

void SearchPlan::ask(std::span<const int> bauds) {
    std::vector<const Signature*> signatures;
    for (const Protocol& protocol : protocols()) signatures.push_back(&protocol.signature);
    std::ranges::stable_sort(signatures, {}, &Signature::turn);
    for (const int baud : bauds) {
        const bool asks_all = baud == common_[0];
        steps_.push_back({baud, {}, stale_bytes_s});
        for (const Signature* signature : signatures) {
            if (signature->question.empty() || (!asks_all && !signature->has_any_baud)) continue;
            for (const std::string_view part : signature->question) steps_.push_back({baud, part, between_parts_s});
            steps_.back().lasts_s = answering_s;
        }
        if (asks_all) steps_.push_back({baud, {}, late_answer_s});
    }
}

}  // namespace tactus
