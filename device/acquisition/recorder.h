#pragma once

#include <filesystem>
#include <map>

#include "core/record/tactus/recording_writer.h"
#include "device/acquisition/delivery.h"

namespace tactus {

/// Keeps deliveries in a `.tactus` file. The file is made with the first sample, so a dead source replaces nothing.
class Recorder {
public:
    /// Throws InputError if the file could not be written.
    explicit Recorder(std::filesystem::path path);

    void add(const Delivery& delivery);
    void commit();
    void finish();

    double duration_s() const { return duration_s_; }

private:
    struct Stream {
        size_t id = 0;
        int64_t origin = 0;  ///< the stream's number for the recording's first sample
        int64_t end = 0;
        double rate_hz = 0;
        std::optional<std::pair<int64_t, double>> arrival;
    };

    Stream& stream_of(const Delivery& delivery);
    void write(const Delivery& delivery);

    std::filesystem::path path_;
    std::unique_ptr<RecordingWriter> writer_;
    std::map<std::shared_ptr<const StreamInfo>, Stream> streams_;
    std::optional<Delivery> opening_gap_;
    double duration_s_ = 0;
};

}  // namespace tactus
