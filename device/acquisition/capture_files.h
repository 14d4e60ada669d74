// Writes a capture of each device's link as it runs, for `--capture`.
#pragma once

#include <condition_variable>
#include <filesystem>
#include <list>
#include <thread>

#include "device/acquisition/delivery.h"
#include "device/acquisition/link_log.h"

namespace tactus {

/// The first device gets the path itself, and later ones NAME-2.EXT and so on. It writes on a thread of its own, so a
/// slow disk holds up nothing else.
class CaptureFiles {
public:
    static constexpr const char* help =
        "Save each link's raw bytes with their times, for a bug report; replay:FILE plays them again";

    /// Throws InputError if the file exists, or cannot be written.
    CaptureFiles(std::filesystem::path path, bool may_replace);
    ~CaptureFiles() { finish(); }
    CaptureFiles(const CaptureFiles&) = delete;
    CaptureFiles& operator=(const CaptureFiles&) = delete;

    /// Takes on a device that is new to it, from the start of its link.
    void follow(const SourceStatus& source);

    /// Writes what is left. Returns what has gone wrong; empty if nothing has.
    std::string finish();

private:
    struct File {
        std::shared_ptr<const LinkLog> log;
        std::filesystem::path path;
        int descriptor = -1;
        size_t position = 0;
        bool has_failed = false;
    };

    void write_all();
    void write(File& file);
    void create(File& file);

    std::filesystem::path path_;
    bool may_replace_;
    std::mutex mutex_;
    std::condition_variable_any stopping_;
    std::list<File> files_;
    int named_ = 0;
    std::string problem_;
    std::jthread thread_;
};

}  // namespace tactus
