#include "core/record/formats.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/channel_choices.h"
#include "core/record/dicom/dicom_format.h"
#include "core/record/edf/edf_format.h"
#include "core/record/file_claims.h"
#include "core/record/files.h"
#include "core/record/intervals/beat_list.h"
#include "core/record/intervals/interval_formats.h"
#include "core/record/ishne/ishne_format.h"
#include "core/record/mat/mat_format.h"
#include "core/record/scp/scp_format.h"
#include "core/record/tactus/tactus_format.h"
#include "core/record/text/text_format.h"
#include "core/record/wav/wav_format.h"
#include "core/record/wfdb/output_files.h"
#include "core/record/wfdb/wfdb_format.h"
#include "core/record/xdf/xdf_format.h"
#include "core/record/xml/xml_format.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

const std::vector<Format>& formats() {
    static const std::vector<Format> all{
        {"Tactus", {".tactus"}, match_tactus, open_tactus, write_tactus},
        {"WFDB", {".hea"}, match_wfdb, open_wfdb, write_wfdb, 2, check_wfdb_output},
        {"EDF", {".edf"}, match_edf, open_edf, write_edf, 3},
        {"BDF", {".bdf"}, match_edf, open_edf, write_bdf, 3},
        {"SCP-ECG", {}, match_scp, open_scp, nullptr},
        {"ISHNE", {}, match_ishne, open_ishne, nullptr},
        {"XDF", {}, match_xdf, open_xdf, nullptr},
        {"DICOM", {".dcm"}, match_dicom, open_dicom, write_dicom, 2},
        {"aECG or MUSE XML", {".xml"}, match_xml, open_xml, write_aecg, 2},
        {"MATLAB", {}, match_mat, open_mat, nullptr},
        {"WAV", {}, match_wav, open_wav, nullptr},
        {"RR intervals", {".rr", ".txt"}, match_hrm, open_hrm, write_intervals},
        {"CSV", {".csv"}, match_text, open_text, write_csv, 1, check_csv_output},
    };
    return all;
}

fs::path with_wfdb_header(const fs::path& path) {
    std::error_code ignored;
    fs::path header = path;
    const std::string extension = lowercase(path.extension().string());
    if ((extension == ".dat" || extension == ".mat" || extension == ".atr") && fs::exists(path, ignored)) {
        header = companion_of(path, "hea");
    } else if (!fs::is_regular_file(path, ignored)) {
        header += ".hea";
    }
    return fs::exists(header, ignored) ? header : path;
}

/// A record with annotations and no signal is the list of its beats.
std::unique_ptr<Record> settled(std::unique_ptr<Record> record, const OpenOptions& options) {
    if (record->info().channels.empty()) {
        RecordInfo info = record->info();
        info.annotations = stored_annotations(*record);
        const auto is_beat = [](const Annotation& annotation) { return annotation.beat_class().has_value(); };
        if (options.may_have_no_channels && std::ranges::count_if(info.annotations, is_beat) < 2) return record;
        record = make_beat_list(std::move(info));
    }
    settle_channels(*record, options);
    return record;
}

/// Tells progress by how many samples have been read.
class MeteredRecord : public Record {
public:
    MeteredRecord(Record& original, int passes, const Progress& progress) : original_(original), progress_(progress) {
        info_ = original.info();
        for (const int64_t samples : info_.samples) due_ += passes * static_cast<double>(samples);
    }

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        if (!progress_(std::min(done_ / due_, 1.0))) throw Cancelled();
        original_.read(channel, first, out);
        done_ += static_cast<double>(out.size());
    }

    Record& original_;
    const Progress& progress_;
    double due_ = 0;
    double done_ = 0;
};

}  // namespace

std::unique_ptr<Record> open_record(const fs::path& path, const OpenOptions& options) {
    const fs::path file = with_wfdb_header(path);
    if (is_open_database(file)) return settled(open_tactus(file, options), options);
    std::string opening(4096, '\0');
    std::ifstream stream = open_for_reading(file);
    opening.resize(stream.read(opening.data(), std::ssize(opening)).gcount());
    stream.close();
    if (opening.empty()) throw InputError("{}: the file is empty", file.string());

    const std::string extension = lowercase(file.extension().string());
    const auto sureness = [&](const Format& format) { return format.match(opening, extension); };
    const Format& best = *std::ranges::max_element(formats(), {}, sureness);
    try {
        if (sureness(best) != Match::no) return settled(best.open(file, options), options);
    } catch (const std::bad_alloc&) {
        throw InputError::out_of_memory(file.native());
    }

    std::vector<std::string_view> names;
    for (const Format& format : formats()) names.push_back(format.name);
    throw InputError("{}: not a record in a format that Tactus reads ({})", file.string(), fmt::join(names, ", "));
}

const Format& format_for_writing(const fs::path& path) {
    const std::string extension = lowercase(path.extension().string());
    std::vector<std::string_view> known;
    for (const Format& format : formats()) {
        if (std::ranges::count(format.extensions, extension) > 0) return format;
        known.insert(known.end(), format.extensions.begin(), format.extensions.end());
    }
    throw InputError("{}: the extension picks the format, and must be one of {}", path.string(),
                     fmt::join(known, ", "));
}

void check_output(const fs::path& path, Paths inputs) {
    const Format& format = format_for_writing(path);
    if (format.check) format.check(path, inputs);
    check_writable(path, inputs);
}

Warnings write_record(Record& record, const fs::path& path, const Progress& progress) {
    const Format& format = format_for_writing(path);
    MeteredRecord metered(record, format.passes, progress);
    return format.write(metered, path);
}

}  // namespace tactus
