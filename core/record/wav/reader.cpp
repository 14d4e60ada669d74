#include <sndfile.h>

#include "core/base/input_error.h"
#include "core/record/channel_choices.h"
#include "core/record/wav/wav_format.h"

namespace tactus {
namespace {

class WavRecord : public Record {
public:
    explicit WavRecord(const std::filesystem::path& path) {
        info_.origin = path.string();
        info_.files = {path};
        SF_INFO layout{};
        file_.reset(sf_open(path.c_str(), SFM_READ, &layout));
        if (!file_) throw InputError("{}: a damaged WAV file: {}", info_.origin, sf_strerror(nullptr));
        if (layout.channels > static_cast<int>(most_channels) || layout.samplerate > highest_record_rate_hz) {
            throw InputError("{}: {} channels at {} Hz are past the limits", info_.origin, layout.channels,
                             layout.samplerate);
        }
        if (layout.frames == 0) throw InputError("{}: holds no samples", info_.origin);
        sf_command(file_.get(), SFC_SET_NORM_DOUBLE, nullptr, SF_FALSE);
        for (int i = 0; i < layout.channels; ++i) {
            const std::string number = layout.channels == 1 ? "" : std::to_string(i + 1);
            info_.channels.push_back({.name = "PCG" + number, .rate_hz = static_cast<double>(layout.samplerate)});
            info_.samples.push_back(layout.frames);
        }

        // A sound card is the cheapest converter for an ECG too.
        for (size_t i = 0; i < info_.channels.size(); ++i) {
            const bool is_ecg = shows_an_ecg(*this, i);
            if (is_ecg) info_.channels[i].name.replace(0, 3, "ECG");
            info_.guesses.push_back({"kind", is_ecg ? "ecg" : "sound",
                                     is_ecg ? "its samples look like one" : "its samples do not look like an ECG", i});
        }
    }

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        constexpr size_t piece = 4096;
        const size_t width = info_.channels.size();
        std::vector<double> frames(piece * width);
        if (sf_seek(file_.get(), first, SEEK_SET) < 0)
            throw InputError("{}: cannot read sample {}", info_.origin, first);
        for (size_t done = 0; done < out.size(); done += piece) {
            const auto wanted = static_cast<sf_count_t>(std::min(piece, out.size() - done));
            const sf_count_t count = sf_readf_double(file_.get(), frames.data(), wanted);
            for (sf_count_t i = 0; i < count; ++i) {
                if (const double value = frames[i * width + channel]; std::isfinite(value)) out[done + i] = value;
            }
        }
    }

    std::unique_ptr<SNDFILE, decltype(&sf_close)> file_{nullptr, sf_close};
};

}  // namespace

Match match_wav(std::string_view opening_bytes, std::string_view /*extension*/) {
    return opening_bytes.size() >= 12 && opening_bytes.substr(8, 4) == "WAVE" &&
                   (opening_bytes.starts_with("RIF") || opening_bytes.starts_with("RF64"))
               ? Match::surely
               : Match::no;
}

std::unique_ptr<Record> open_wav(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    return std::make_unique<WavRecord>(path);
}

}  // namespace tactus
