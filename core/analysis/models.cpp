#include "core/analysis/models.h"

#include "core/base/input_error.h"
#include "core/ppd/beats/context_features.h"
#include "core/ppd/beats/shape_features.h"
#include "core/ppd/classes/class_features.h"
#include "core/ppd/waves/wave_window.h"
#include "core/record/files.h"
#include "core/record/staged_file.h"
#include "core/rhythm/atrial_features.h"
#include "core/rhythm/segment_features.h"

namespace tactus {
namespace {

struct Part {
    std::string_view name;
    Network Models::*network;
    size_t inputs;
    std::string_view former_name;  ///< in folders that an earlier release wrote

    std::filesystem::path file_in(const std::filesystem::path& folder) const {
        return folder / fmt::format("{}.txt", name);
    }

    std::string file_to_read(const std::filesystem::path& folder) const {
        const std::filesystem::path former = folder / fmt::format("{}.txt", former_name);
        std::error_code ignored;
        return !exists(file_in(folder), ignored) && exists(former, ignored) ? former : file_in(folder);
    }
};

constexpr std::array<Part, 7> parts{{
    {"shape", &Models::shape, ppd::ShapeFeatures::width},
    {"context", &Models::context, ppd::ContextFeatures::width},
    {"waves", &Models::waves, ppd::WaveWindow::width},
    {"classes", &Models::classes, ppd::ClassFeatures::width},
    {"segments", &Models::segments, rhythm::SegmentFeatures::width, "stretches"},
    {"runs", &Models::runs, rhythm::RunFeatures::width},
    {"atria", &Models::atria, rhythm::AtrialFeatures::width},
}};

}  // namespace

const Models& Models::built_in() {
    static const Models models = [] {
        Models parsed;
        for (const Part& part : parts)
            parsed.*part.network = Network::from_text(embedded_weights(part.name), part.name);
        return parsed;
    }();
    return models;
}

Models Models::load(const std::filesystem::path& folder) {
    Models models = load_unfinished(folder);
    for (const Part& part : parts) {
        if ((models.*part.network).layers.empty())
            throw InputError("{}: holds no weights; run `tactus-cli fit` for every part", part.file_to_read(folder));
    }
    return models;
}

Models Models::load_unfinished(const std::filesystem::path& folder) {
    Models models;
    for (const Part& part : parts) {
        const std::string file = part.file_to_read(folder);
        const Network& network = models.*part.network = Network::from_text(read_whole_file(file, 4 << 20), file);
        if (!network.layers.empty() && network.layers[0].inputs != part.inputs) {
            throw InputError("{}: fitted for another version of Tactus; run `tactus-cli fit` again", file);
        }
    }
    return models;
}

void Models::save(const std::filesystem::path& folder) const {
    std::filesystem::create_directories(folder);
    for (const Part& part : parts) {
        StagedFile file(part.file_in(folder));
        file.write((this->*part.network).to_text());
        file.commit();
    }
}

}  // namespace tactus
