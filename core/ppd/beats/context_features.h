// The features that compare a candidate with the patient's earlier beats.
#pragma once

#include <deque>
#include <optional>

#include "core/model/features.h"
#include "core/ppd/beats/candidate_scanner.h"
#include "core/ppd/lead/template_bank.h"

namespace tactus::ppd {

using ContextFeatures = Features<64>;

/// How far past a doubtful candidate its verdict may look.
inline constexpr double context_lookahead_s = 1.6;

/// A shape of QRS complex, with what the networks last said of it.
struct JudgedTemplate : Template {
    float vote_logit = 0;
    float verdict_logit = 0;
    int loans = 0;  ///< how many more beats may take these without asking
};

/// What the beats found so far have been like.
struct BeatMemory {
    struct OnLead {
        TemplateBank<JudgedTemplate> templates{
            {.capacity = 5, .least_correlation = 0.8F, .support_kept = 0.98F, .plain_correlation = 0.95F}};
        Recent<9> heights;
    };

    std::vector<OnLead> leads;
    std::optional<double> last_s;
    Recent<9> intervals_s;
    Recent<8> confidences;
    float last_logit = 0;
    float best_rejected_logit = -10;  ///< since the last beat
    float uncertainty = 0;            ///< how unsure recent verdicts were
};

struct Context {
    std::span<const Lead> leads;
    const CandidateScanner& scanner;
    const BeatMemory& memory;
};

/// A candidate against the patient's templates, the period and the beats before it.
ContextFeatures context_features(const Context& context, const Candidate& candidate);

/// Adds what the candidates after the first of `queue` say about it.
void add_lookahead(ContextFeatures& features, const Context& context, const std::deque<Candidate>& queue);

}  // namespace tactus::ppd
