#include "core/sync/offset_log.h"

#include <array>
#include <chrono>
#include <cmath>

#include "core/base/input_error.h"
#include "core/sync/averaging.h"

namespace tactus {
namespace {

namespace chrono = std::chrono;

constexpr int cycles_per_s = 15;

/// Year, month, day, hour, minute, second, and the parts of a second.
std::array<int, 7> calendar(double utc_s, int parts_per_s) {
    const int64_t parts = std::llround(std::max(utc_s, 0.0) * parts_per_s);
    const chrono::sys_seconds time{chrono::seconds(parts / parts_per_s)};
    const chrono::year_month_day date(chrono::floor<chrono::days>(time));
    const auto of_day = static_cast<int>(parts / parts_per_s % 86400);
    return {static_cast<int>(date.year()),
            static_cast<int>(static_cast<unsigned>(date.month())),
            static_cast<int>(static_cast<unsigned>(date.day())),
            of_day / 3600,
            of_day / 60 % 60,
            of_day % 60,
            static_cast<int>(parts % parts_per_s)};
}

int32_t number_at(std::string_view bytes) {
    uint32_t value = 0;
    for (const char byte : bytes.substr(0, 4)) value = value << 8 | static_cast<uint8_t>(byte);
    return static_cast<int32_t>(value);
}

std::optional<double> time_at(std::string_view bytes) {
    std::array<int, 7> fields{};
    for (size_t i = 0; i < fields.size(); ++i) {
        const auto byte = static_cast<uint8_t>(bytes[i]);
        if (byte / 16 > 9 || byte % 16 > 9) return std::nullopt;
        fields[i] = byte / 16 * 10 + byte % 16;
    }
    const auto [year, month, day, hour, minute, second, cycle] = fields;
    const auto date = chrono::year(year + (year < 70 ? 2000 : 1900)) / month / day;
    if (!date.ok() || hour > 23 || minute > 59 || second > 60 || cycle >= cycles_per_s) return std::nullopt;
    const auto days = static_cast<double>(chrono::sys_days(date).time_since_epoch().count());
    return 86400 * days + 3600 * hour + 60 * minute + second + static_cast<double>(cycle) / cycles_per_s;
}

}  // namespace

std::vector<std::optional<double>> drifts_ppm(std::span<const LogEntry> log) {
    std::vector<std::optional<double>> drifts(log.size());
    int since_start = 0;
    for (size_t i = 1; i < log.size(); ++i) {
        const bool follows_on =
            static_cast<int32_t>(int64_t{log[i].average_us} - log[i - 1].average_us) == log[i].difference_us;
        since_start = follows_on ? since_start + 1 : 0;

        // The short averages all begin at the start, so their middles move half as far as their ends.
        const double apart_s = (log[i].utc_s - log[i - 1].utc_s) / (since_start < Averaging::short_averages ? 2 : 1);
        if (follows_on && apart_s > 0) drifts[i] = log[i].difference_us / apart_s;
    }
    return drifts;
}

std::string utc_text(double utc_s) {
    const auto [year, month, day, hour, minute, second, ms] = calendar(utc_s, 1000);
    return fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:02}.{:03}", year, month, day, hour, minute, second, ms);
}

std::string encode_log(std::span<const LogEntry> log) {
    std::string bytes;
    for (const LogEntry& entry : log) {
        for (const int32_t value : {entry.average_us, entry.difference_us}) {
            for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
        }
        for (const int field : calendar(entry.utc_s, cycles_per_s)) {
            bytes += static_cast<char>(field % 100 / 10 * 16 + field % 10);
        }
        bytes += static_cast<char>(entry.spare);
    }
    return bytes;
}

std::vector<LogEntry> decode_log(std::string_view bytes, std::string_view origin) {
    if (bytes.empty() || bytes.size() % LogEntry::size != 0) {
        throw InputError("{}: {} bytes are not a log, whose entries have {} each", origin, bytes.size(),
                         LogEntry::size);
    }
    std::vector<LogEntry> log;
    for (; !bytes.empty(); bytes.remove_prefix(LogEntry::size)) {
        const std::optional<double> utc_s = time_at(bytes.substr(8));
        if (!utc_s) throw InputError("{}: entry {} has an impossible date or time", origin, log.size() + 1);
        log.push_back({*utc_s, number_at(bytes), number_at(bytes.substr(4)), static_cast<uint8_t>(bytes[15])});
    }
    return log;
}

std::string log_as_csv(std::span<const LogEntry> log) {
    const std::vector<std::optional<double>> drifts = drifts_ppm(log);
    std::string text = "time_utc,average_us,difference_us,drift_ppm\n";
    for (size_t i = 0; i < log.size(); ++i) {
        text += fmt::format("{},{},{},{}\n", utc_text(log[i].utc_s), log[i].average_us, log[i].difference_us,
                            drifts[i] ? fmt::format("{:.1f}", *drifts[i]) : "");
    }
    return text;
}

}  // namespace tactus
