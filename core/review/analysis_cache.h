// Keeps finished analyses on disk, so that a record opens again at once.
#pragma once

#include "core/corrections/edits.h"
#include "core/review/build_identity.h"
#include "core/review/record_content.h"

namespace tactus::review {

/// About 50 days of ECG, at 45 bytes a beat.
inline constexpr uintmax_t most_cached_bytes = 256'000'000;

/// Holds what interpret_record() gives for a setup, with the built-in models and every other option as usual: those are
/// part of the build. An entry is named by a hash of the record's content, the setup and the build, so after any change
/// it is no longer found. Several programs may share the folder. Whatever goes wrong with it is just a miss.
class AnalysisCache {
public:
    /// With an empty `build`, nothing is kept.
    explicit AnalysisCache(std::filesystem::path folder, uintmax_t most_bytes = most_cached_bytes,
                           std::string build = build_identity())
        : folder_(std::move(folder)), most_bytes_(most_bytes), build_(std::move(build)) {}

    /// `content` must have been read just now.
    std::optional<Interpretation> find(const RecordInfo& info, const RecordContent& content,
                                       const corrections::Setup& setup) const;

    /// Reads the record again, and keeps nothing unless it still has the content that it had before the analysis. The
    /// entries that were used longest ago make room.
    void keep(Record& record, const RecordContent& before, const Interpretation& analysis) const;

private:
    std::filesystem::path entry_for(const RecordContent& content, const corrections::Setup& setup) const;
    void trim(const std::filesystem::path& spared) const;

    std::filesystem::path folder_;
    uintmax_t most_bytes_;
    std::string build_;
};

}  // namespace tactus::review
