#include "core/review/analysis_cache.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "core/record/files.h"
#include "core/record/staged_file.h"
#include "core/review/analysis_bytes.h"

namespace tactus::review {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view entry_extension = ".analysis";

/// A smaller entry counts as this much, which bounds the number of files to look through.
constexpr uintmax_t least_counted_bytes = 64'000;

/// It ends an entry. It covers the name too, so an entry under another's name is damaged.
std::string checksum_of(const fs::path& entry, std::string_view packed) {
    Hasher hasher;
    hasher.add_text(entry.filename().native());
    hasher.add_text(packed);
    const Digest digest = hasher.digest();
    return {reinterpret_cast<const char*>(digest.data()), sizeof digest};
}

void make_private_folders(const fs::path& folder) {
    if (folder.has_relative_path() && !fs::exists(folder)) make_private_folders(folder.parent_path());
    mkdir(folder.c_str(), S_IRWXU);
}

/// Shuts others out of the folder. False if it is somebody else's, who could read and plant entries.
bool secure(const fs::path& folder) {
    struct stat status {};
    return stat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           ((status.st_mode & (S_IRWXG | S_IRWXO)) == 0 || chmod(folder.c_str(), status.st_mode & S_IRWXU) == 0);
}

/// By the time of modification, since many disks keep no time of access.
void mark_as_used(const fs::path& entry) {
    utimensat(AT_FDCWD, entry.c_str(), nullptr, 0);
}

}  // namespace

fs::path AnalysisCache::entry_for(const RecordContent& content, const corrections::Setup& setup) const {
    const auto& [patient_type, leads] = setup;
    Hasher hasher;
    hasher.add_text(build_);
    hasher.add(content.digest[0], content.digest[1], patient_type);
    for (const size_t lead : leads) hasher.add(lead);
    const Digest key = hasher.digest();
    return folder_ / fmt::format("{:016x}{:016x}{}", key[0], key[1], entry_extension);
}

std::optional<Interpretation> AnalysisCache::find(const RecordInfo& info, const RecordContent& content,
                                                  const corrections::Setup& setup) const try {
    if (build_.empty() || !secure(folder_)) return std::nullopt;
    const fs::path entry = entry_for(content, setup);
    const std::string bytes = read_whole_file(entry, most_bytes_);
    const std::string_view packed(bytes.data(), bytes.size() - std::min(bytes.size(), sizeof(Digest)));
    if (!bytes.ends_with(checksum_of(entry, packed))) return std::nullopt;
    std::optional<Interpretation> analysis = unpack_analysis(packed);
    if (analysis) analysis->start = info.start;
    mark_as_used(entry);
    return analysis;
} catch (const std::runtime_error&) {
    return std::nullopt;
}

void AnalysisCache::keep(Record& record, const RecordContent& before, const Interpretation& analysis) const try {
    if (build_.empty() || content_of(record) != before) return;
    const std::string packed = pack_analysis(analysis);
    if (packed.size() + sizeof(Digest) > most_bytes_) return;
    make_private_folders(folder_);
    if (!secure(folder_)) return;
    const fs::path entry = entry_for(before, {analysis.patient_type, analysis.leads});
    StagedFile file(entry, {.is_private = true});
    file.write(packed);
    file.write(checksum_of(entry, packed));
    file.commit();
    trim(entry);
} catch (const std::runtime_error&) {
    // On a disk that is full or read-only, the record is analysed again next time.
    return;
}

void AnalysisCache::trim(const fs::path& spared) const {
    struct Entry {
        fs::file_time_type used;
        uintmax_t bytes;
        fs::path path;
    };
    std::vector<Entry> entries;
    for (const fs::directory_entry& file : fs::directory_iterator(folder_)) {
        // The part of an entry that a crash has left counts too. Another program may remove any of them meanwhile.
        if (file.path().filename().native().find(entry_extension) == std::string::npos) continue;
        std::error_code gone;
        const uintmax_t bytes = file.file_size(gone);
        if (gone) continue;
        entries.push_back({file.path() == spared ? fs::file_time_type::max() : file.last_write_time(gone),
                           std::max(bytes, least_counted_bytes), file.path()});
    }
    std::ranges::sort(entries, std::greater(), &Entry::used);
    uintmax_t total = 0;
    for (const Entry& entry : entries) {
        total += entry.bytes;
        if (total > most_bytes_) unlink(entry.path.c_str());
    }
}

}  // namespace tactus::review
