#include "core/record/wfdb/flac_file.h"

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus::wfdb {
namespace {

constexpr int64_t flac_piece_samples = 16384;

}  // namespace

FlacFile::FlacFile(std::filesystem::path path, std::span<const SignalSpec> signals)
    : path_(std::move(path)),
      channels_(std::ssize(signals)),
      skipped_(signals[0].byte_offset),
      missing_count_(-(1 << (signals[0].format % 100 - 1))) {
    const SF_INFO layout = reopen();
    const int width = layout.format & SF_FORMAT_SUBMASK;
    bits_ = width == SF_FORMAT_PCM_S8 ? 8 : width == SF_FORMAT_PCM_16 ? 16 : 24;
    if (layout.channels != channels_ || bits_ > signals[0].format % 100)
        throw InputError("{}: holds {} signals of {} bits, but its header gives it {} in format {}", path_.string(),
                         layout.channels, bits_, channels_, signals[0].format);
    if (std::ranges::count(signals, signals[0].samples_per_frame, &SignalSpec::samples_per_frame) != channels_)
        throw InputError("{}: the signals of one FLAC file must have one rate", path_.string());

    // A file that is cut short still states its whole length, and one that was never closed states none.
    const bool is_whole =
        layout.frames > 0 && static_cast<double>(layout.frames) <= most_samples && load(layout.frames - 1, 1);
    samples_ = std::max<int64_t>((is_whole ? layout.frames : count_by_decoding()) - skipped_, 0);
}

SF_INFO FlacFile::reopen() {
    SF_INFO layout{};
    file_.reset(sf_open(path_.c_str(), SFM_READ, &layout));
    if (!file_ || (layout.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_FLAC)
        throw InputError("{}: not the FLAC file that its header says, or damaged at its start", path_.string());
    position_ = 0;
    return layout;
}

/// Reads into loaded_, unless another signal just has. The decoder does not get over a failure, so it starts anew.
bool FlacFile::load(int64_t first, int64_t count) {
    if (first == loaded_first_ && count * channels_ <= std::ssize(loaded_)) return true;
    loaded_.resize(count * channels_);
    loaded_first_ = first;
    if ((first == position_ || sf_seek(file_.get(), first, SEEK_SET) == first) &&
        sf_readf_int(file_.get(), loaded_.data(), count) == count && sf_error(file_.get()) == SF_ERR_NO_ERROR) {
        position_ = first + count;
        return true;
    }
    loaded_.clear();
    reopen();
    return false;
}

int64_t FlacFile::count_by_decoding() {
    // The shortest block that FLAC allows, so that no sound one is lost.
    constexpr int64_t step = 16;
    std::vector<int32_t> values(step * channels_);
    int64_t total = 0;
    for (int64_t count = step; count == step; total += count) {
        count = sf_readf_int(file_.get(), values.data(), step);
        if (sf_error(file_.get()) != SF_ERR_NO_ERROR) break;
    }
    reopen();
    return total;
}

void FlacFile::read(size_t signal, int64_t first, std::span<double> out) {
    while (!out.empty()) {
        const int64_t count = std::min(std::ssize(out), flac_piece_samples);
        if (!load(skipped_ + first, count))
            throw InputError(ErrorCause::damaged, path_.native(),
                             fmt::format("its FLAC coding is damaged between samples {} and {}", first, first + count));
        for (int64_t i = 0; i < count; ++i) {
            // libsndfile puts the bits at the top.
            const int32_t value = loaded_[i * channels_ + signal] >> (32 - bits_);
            out[i] = value == missing_count_ ? missing_sample : value;
        }
        first += count;
        out = out.subspan(count);
    }
}

}  // namespace tactus::wfdb
