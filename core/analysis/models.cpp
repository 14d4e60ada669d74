#include "core/analysis/models.h"

#include <set>

#include "core/base/input_error.h"
#include "core/ppd/beats/context_features.h"
#include "core/ppd/beats/shape_features.h"
#include "core/ppd/waves/wave_window.h"
#include "core/record/files.h"
#include "core/record/staged_file.h"
#include "core/rhythm/interval_rhythm.h"
#include "core/rhythm/segment_features.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;
using ppd::ClassNetworks;

struct WeightsFile {
    std::string_view name;
    std::string_view part;  ///< as `fit --only` calls it; its networks work only together
    Network& (*network)(Models&);
    size_t inputs;
    size_t outputs;
    std::string_view former_name;  ///< in folders that an earlier release wrote
    bool is_new = false;           ///< such folders lack it

    fs::path in(const fs::path& folder) const { return folder / fmt::format("{}.txt", name); }

    std::string to_read(const fs::path& folder) const {
        const fs::path former = folder / fmt::format("{}.txt", former_name);
        std::error_code ignored;
        return !exists(in(folder), ignored) && exists(former, ignored) ? former : in(folder);
    }
};

constexpr std::array<WeightsFile, 10> files{{
    {"shape", "beats", [](Models& m) -> Network& { return m.shape; }, ppd::ShapeFeatures::width, kernels::lanes},
    {"context", "beats", [](Models& m) -> Network& { return m.context; }, ppd::ContextFeatures::width, kernels::lanes},
    {"waves", "waves", [](Models& m) -> Network& { return m.waves; }, ppd::WaveWindow::width,
     ppd::network_points.size()},
    {"live-lead", "classes", [](Models& m) -> Network& { return m.live_classes.lead; }, ppd::LeadFeatures::width,
     ClassNetworks::summary_width, "classes"},
    {"live-sequence", "classes", [](Models& m) -> Network& { return m.live_classes.sequence; },
     ClassNetworks::row_width, ClassNetworks::outputs, "classes"},
    {"record-lead", "classes", [](Models& m) -> Network& { return m.record_classes.lead; }, ppd::LeadFeatures::width,
     ClassNetworks::summary_width, "classes"},
    {"record-sequence", "classes", [](Models& m) -> Network& { return m.record_classes.sequence; },
     ClassNetworks::row_width, ClassNetworks::outputs, "classes"},
    {"segments", "rhythm", [](Models& m) -> Network& { return m.segments; }, rhythm::SegmentFeatures::width,
     kernels::lanes, "stretches"},
    {"runs", "rhythm", [](Models& m) -> Network& { return m.runs; }, rhythm::RunFeatures::width, kernels::lanes},
    {"intervals",
     "intervals",
     [](Models& m) -> Network& { return m.intervals; },
     rhythm::interval_row_width,
     kernels::lanes,
     {},
     true},
}};

Network built_in_network(const WeightsFile& file) {
    return Network::from_text(embedded_weights(file.name), file.name);
}

}  // namespace

const Models& Models::built_in() {
    static const Models models = [] {
        Models parsed;
        for (const WeightsFile& file : files) file.network(parsed) = built_in_network(file);
        return parsed;
    }();
    return models;
}

Models Models::load(const fs::path& folder) {
    Models models = load_unfinished(folder);
    for (const WeightsFile& file : files) {
        if (file.network(models).layers.empty())
            throw InputError("{}: holds no weights; run `tactus-cli fit` for every part", file.to_read(folder));
    }
    return models;
}

Models Models::load_unfinished(const fs::path& folder) {
    Models models;
    std::set<std::string_view> changed_parts;
    for (const WeightsFile& file : files) {
        const std::string path = file.to_read(folder);
        if (std::error_code ignored; file.is_new && !fs::exists(path, ignored)) {
            changed_parts.insert(file.part);
            continue;
        }
        const std::vector<Layer>& layers =
            (file.network(models) = Network::from_text(read_whole_file(path, 4 << 20), path)).layers;
        if (!layers.empty() && (layers[0].inputs != file.inputs || layers.back().outputs != file.outputs))
            changed_parts.insert(file.part);
    }
    for (const std::string_view part : changed_parts) {
        for (const WeightsFile& file : files) {
            if (file.part == part) file.network(models) = built_in_network(file);
        }
        models.warnings.push_back(
            fmt::format("{}: its part '{}' was fitted for another version of Tactus, so the built-in one is used; "
                        "`tactus-cli fit --only {}` renews it",
                        folder.string(), part, part));
    }
    return models;
}

void Models::save(const fs::path& folder) const {
    fs::create_directories(folder);
    Models copy = *this;
    for (const WeightsFile& file : files) {
        StagedFile staged(file.in(folder));
        staged.write(file.network(copy).to_text());
        staged.commit();
    }
}

}  // namespace tactus
