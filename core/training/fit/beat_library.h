// Single real beats, cut out so that they can be laid down in another rhythm.
#pragma once

#include "core/training/fit/corpus.h"

namespace tactus::fit {

/// A part of one beat on each lead. It starts and ends at zero.
struct Piece {
    double rate_hz = 0;
    double start_s = 0;  ///< from the R wave
    std::vector<std::vector<float>> leads;

    double end_s() const { return start_s + static_cast<double>(leads[0].size() - 1) / rate_hz; }
    double at(size_t lead, double time_s) const;
};

/// One patient's beats.
struct Donor {
    double interval_s = 0;
    std::vector<Piece> p_waves;    ///< up to the start of QRS
    std::vector<Piece> conducted;  ///< from there to the end of T
    std::vector<Piece> ventricular;
    std::vector<Piece> paced;
    std::vector<double> qrs_sizes;  ///< one a lead
};

class BeatLibrary {
public:
    /// From the databases whose beats are labelled.
    explicit BeatLibrary(const Corpus& corpus);

    /// Also from the short strips, whose beats are found with `models`.
    BeatLibrary(const Corpus& corpus, const Models& models);

    /// Each has beats of that kind.
    const Donor& in_sinus_rhythm(Random& random) const { return pick(&Donor::conducted, random); }
    const Donor& with_ventricular_beats(Random& random) const { return pick(&Donor::ventricular, random); }
    const Donor& with_paced_beats(Random& random) const { return pick(&Donor::paced, random); }

private:
    void add(const Strip& strip);
    const Donor& pick(std::vector<Piece> Donor::*kind, Random& random) const;

    std::vector<Donor> donors_;
};

}  // namespace tactus::fit
