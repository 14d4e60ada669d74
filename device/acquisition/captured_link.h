// Plays a capture as if its device were on the link again.
#pragma once

#include <QFile>
#include <QTextStream>

#include "device/acquisition/link.h"

namespace tactus {

/// The driver gets each byte at its own time, and a tick wherever it once sent something, so it does the same again.
class CapturedLink : public Link {
public:
    /// Whether this is a `replay:` of a capture, and not of a record.
    static bool is_played_by(const SourceSpec& source);

    /// Throws InputError if the file's start cannot be read. Damage further on closes the link, and names its line.
    CapturedLink(const SourceSpec& replay, Take take);

    /// As it was when it was captured.
    const SourceSpec& source() const { return *source_; }

    void start(double now_s) override { offset_s_ += now_s; }
    void tick(double now_s) override;
    bool retries() const override { return next_.has_value(); }
    bool has_ended() const override { return !next_ && !is_damaged_; }

private:
    std::optional<std::string> read_line();
    std::optional<LinkEvent> read_event();
    [[noreturn]] static void refuse(std::string_view reason);

    Take take_;
    QFile file_;
    QTextStream text_{&file_};
    int64_t line_number_ = 0;
    std::optional<SourceSpec> source_;
    std::optional<LinkEvent> next_;
    double last_s_ = 0;
    double offset_s_ = 0;
    bool follows_omission_ = false;
    bool is_damaged_ = false;
};

}  // namespace tactus
