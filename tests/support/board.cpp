#include "tests/support/board.h"

#include <fmt/core.h>

#include "device/transport/host_clock.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

Board::Line lines_of(const PatientSettings& patient) {
    return [values = simulate(patient, 120).leads[0]](int64_t sample) {
        return fmt::format("{:.0f}", 512 + 200 * values[sample % values.size()]);
    };
}

}  // namespace

Board::Board(double rate_hz, Line line) : rate_hz_(rate_hz), line_(std::move(line)) {
    plug_in();
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

Board::Board(const PatientSettings& patient) : Board(patient.rate_hz, lines_of(patient)) {}

std::string Board::source(double stated_hz) const {
    return fmt::format("text:{}?rate={}", folder_ / "port", stated_hz);
}

void Board::unplug() {
    const std::scoped_lock lock(mutex_);
    std::filesystem::remove(folder_ / "port");
    port_.reset();
}

void Board::plug_in() {
    const std::scoped_lock lock(mutex_);
    port_ = std::make_unique<PseudoTerminal>();
    std::filesystem::create_symlink(port_->path(), folder_ / "port");
}

void Board::set_rate(double rate_hz) {
    const std::scoped_lock lock(mutex_);
    rate_hz_ = rate_hz;
}

void Board::set_line(Line line) {
    const std::scoped_lock lock(mutex_);
    line_ = std::move(line);
}

int64_t Board::samples() const {
    const std::scoped_lock lock(mutex_);
    return samples_;
}

void Board::run(const std::stop_token& stop) {
    double due = 0;
    for (double last_s = steady_s(); !stop.stop_requested();) {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        const std::scoped_lock lock(mutex_);
        const bool is_heard = port_ && port_->host_is_listening();
        const double now_s = steady_s();
        const double passed_s = now_s - std::exchange(last_s, now_s);
        if (is_heard || samples_ > 0) due += passed_s * rate_hz_;
        std::string text;
        for (; static_cast<double>(samples_) < due; ++samples_) text += line_(samples_) + '\n';
        if (is_heard) port_->write(text);
    }
}

}  // namespace tactus::test
