#include "device/acquisition/captured_link.h"

#include <QFileInfo>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "device/acquisition/capture_format.h"

namespace tactus {
namespace {

using Kind = LinkEvent::Kind;

constexpr qint64 longest_line = 4 << 20;

/// What was left out may be hours, and is played as this.
constexpr double omission_s = 1;

/// Bounds the work of one tick where a file has many lines of one time.
constexpr int most_events_at_once = 20000;

SourceSpec device_in(std::string_view text) {
    SourceSpec source = SourceSpec::parse(trimmed(text));
    if (!source.protocol().has_link()) throw InputError("{} is no device", source.device());
    return source;
}

}  // namespace

bool CapturedLink::is_played_by(const SourceSpec& source) {
    constexpr qint64 looked_at = 64;
    QFile file(QString::fromStdString(source.address()));

    // A recording that this process has open must not be opened and closed again: SQLite would lose its locks.
    if (source.protocol().address.kind != Setting::Kind::record || lowercase(source.address()).ends_with(".tactus") ||
        !QFileInfo(file).isFile() || !file.open(QIODevice::ReadOnly))
        return false;
    return lowercase(QTextStream(&file).read(looked_at).trimmed().toStdString()).starts_with(capture::title);
}

CapturedLink::CapturedLink(const SourceSpec& replay, Take take)
    : take_(std::move(take)), file_(QString::fromStdString(replay.address())) {
    if (replay.text() != replay.device())
        throw InputError("{}: a capture plays once, at its own pace, and takes no settings", replay.address());
    if (!file_.open(QIODevice::ReadOnly))
        throw InputError("{}: {}", replay.address(), file_.errorString().toStdString());
    try {
        const std::string first = read_line().value_or("");
        const auto version =
            parse_number(trimmed(std::string_view(first).substr(std::min(capture::title.size(), first.size()))));
        if (version != capture::version)
            refuse(version > capture::version ? "written by a newer Tactus" : "no version");
        const std::string second = read_line().value_or("");
        constexpr std::string_view label = "source ";
        if (!lowercase(second).starts_with(label)) refuse("the source is missing");
        source_ = device_in(std::string_view(second).substr(label.size()));
        next_ = read_event();

        // Tries that failed before the link first opened would end a command at once.
        while (next_ && next_->kind == Kind::closed) {
            std::optional<LinkEvent> later = read_event();
            if (!later) break;
            next_ = std::move(later);
        }
    } catch (const InputError& error) {
        throw InputError(ErrorCause::damaged, fmt::format("{}, line {}", replay.address(), line_number_), error.what());
    }
    offset_s_ = next_ ? -next_->time_s : 0;
}

void CapturedLink::tick(double now_s) {
    for (int count = 0; next_ && next_->time_s + offset_s_ <= now_s && count < most_events_at_once; ++count) {
        LinkEvent event = *std::exchange(next_, std::nullopt);
        event.time_s += offset_s_;
        if (event.kind == Kind::sent) event.kind = Kind::tick;
        try {
            if (event.kind == Kind::found) device_in(event.text);
            if (std::exchange(follows_omission_, false)) take_({Kind::opened, event.time_s});
            take_(event);
            const double played_s = last_s_;
            next_ = read_event();
            if (!next_ || !follows_omission_) continue;
            offset_s_ -= next_->time_s - played_s - omission_s;
            take_({Kind::closed, event.time_s, 0, "this part of the link was not kept"});
        } catch (const InputError& error) {
            is_damaged_ = true;
            take_({Kind::closed, event.time_s, 0, fmt::format("line {}: {}", line_number_, error.what())});
        }
    }
}

/// Blank lines, and notes after a `#`, are passed over.
std::optional<std::string> CapturedLink::read_line() {
    for (QString line; text_.readLineInto(&line, longest_line);) {
        ++line_number_;
        if (line.size() >= longest_line) refuse("the line is too long");
        if (line = line.trimmed(); !line.isEmpty() && !line.startsWith('#')) return line.toStdString();
    }
    return std::nullopt;
}

std::optional<LinkEvent> CapturedLink::read_event() {
    while (const std::optional<std::string> line = read_line()) {
        follows_omission_ |= line == capture::omission;
        if (line == capture::omission) continue;
        std::optional<LinkEvent> event = capture::parse_line(*line);

        // The last line of a program that was killed may be cut short.
        if (!event && text_.atEnd()) break;
        if (!event) refuse(fmt::format("'{}' is no line of a capture", excerpt(*line)));
        if (event->time_s < last_s_) refuse("the time goes back");
        last_s_ = event->time_s;
        return event;
    }
    return std::nullopt;
}

void CapturedLink::refuse(std::string_view reason) {
    throw InputError("{}", reason);
}

}  // namespace tactus
