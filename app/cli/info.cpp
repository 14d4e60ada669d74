#include "app/cli/json_output.h"
#include "app/cli/record_input.h"
#include "app/cli/results_json.h"

namespace tactus::cli {

Command info_command() {
    const auto input = std::make_shared<RecordInput>();
    input->open_options.may_have_no_channels = true;
    const auto run = [input] {
        const auto record = input->open(input->path);
        const RecordInfo& info = record->info();
        Json json{{"duration_s", rounded(info.duration_s(), 6)}, {"channels", Json::array()}, {"gaps", Json::array()}};
        for (size_t i = 0; i < info.channels.size(); ++i) {
            const Channel& channel = info.channels[i];
            json["channels"].push_back({{"name", channel.name},
                                        {"unit", channel.unit},
                                        {"rate_hz", channel.rate_hz},
                                        {"samples", info.samples[i]},
                                        {"kind", channel_kind_name(channel.kind())}});
        }
        for (const TimeSpan& gap : find_gaps(*record)) {
            json["gaps"].push_back({{"start_s", rounded(gap.start_s, 6)}, {"end_s", rounded(gap.end_s, 6)}});
        }
        for (const Note& note : info.notes)
            json["notes"].push_back({{"time_s", rounded(note.time_s, 3)}, {"kind", note.kind}, {"text", note.text}});
        json["guesses"] = Json::array();
        for (const Guess& guess : info.guesses) {
            json["guesses"].push_back({{"what", guess.what},
                                       {"channel", guess.channel ? Json(*guess.channel) : Json()},
                                       {"value", guess.value},
                                       {"because", guess.reason}});
        }
        json["patient"] = info.patient.empty() ? Json() : Json(info.patient);
        json["start"] = start_json(info.start);
        print_json(json, 2);
        return 0;
    };
    return {"info", "A record's duration, channels, gaps and notes, and what was guessed about it, as JSON",
            input->with_file_arguments({input->path_argument()}), run};
}

}  // namespace tactus::cli
