// The input is a record's file. For WFDB it is the header, the signal file and the annotations, with form feeds
// between.

#include <unistd.h>

#include <fstream>

#include "core/record/formats.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
    using namespace tactus;
    static const std::filesystem::path folder =
        std::filesystem::temp_directory_path() / fmt::format("tactus-fuzz-{}", getpid());
    static const std::string name = std::getenv("TACTUS_FUZZ");
    std::filesystem::create_directories(folder);
    std::string_view rest(reinterpret_cast<const char*>(data), size);
    for (const std::string& file :
         name == "a.hea" ? std::vector<std::string>{name, "a.dat", "a.atr"} : std::vector{name}) {
        const size_t length = name == "a.hea" ? std::min(rest.find('\f'), rest.size()) : rest.size();
        std::ofstream(folder / file, std::ios::binary) << rest.substr(0, length);
        rest.remove_prefix(std::min(length + 1, rest.size()));
    }
    try {
        const auto record = open_record(folder / name);
        std::vector<double> values(300);
        for (size_t channel = 0; channel < record->info().channels.size(); ++channel) {
            for (const int64_t first : {int64_t{0}, std::max<int64_t>(record->info().samples[channel] - 100, 0)})
                record->read(channel, first, values);
        }
        own_annotations(*record);
    } catch (const InputError&) {
        // A refusal is a right answer.
    }
    std::filesystem::remove_all(folder);
    return 0;
}
