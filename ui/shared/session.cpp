#include "ui/shared/session.h"

#include "core/signal/input_error.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int frame_ms = 16;
constexpr int idle_frame_ms = 200;
constexpr int idle_after_ms = 1500;
constexpr int status_ms = 250;

std::string plain_name(const SourceSpec& source) {
    if (source.protocol().address.kind == Setting::Kind::record)
        return std::filesystem::path(source.address()).filename();
    const bool is_port = source.protocol().name == "text";
    return is_port ? source.address() : std::string(source.protocol().title);
}

}  // namespace

Session::Session(DeviceStore store)
    : store_(std::move(store)), acquisition_([this](Delivery d) { deliver(std::move(d)); }) {
    try {
        screen_factor_ = store_.screen_factor();
    } catch (const InputError&) {
        // The Devices page tells of a damaged store; the monitor works without it.
    }
    frame_timer_.setTimerType(Qt::PreciseTimer);
    connect(&frame_timer_, &QTimer::timeout, this, &Session::take_frame);
    connect(&status_timer_, &QTimer::timeout, this, &Session::take_status);
    since_frame_.start();
    since_samples_.start();
    frame_timer_.start(frame_ms);
    status_timer_.start(status_ms);
}

void Session::open(const std::vector<SourceSpec>& specs, std::optional<SourceId> replaced) {
    const bool adds_device =
        std::ranges::any_of(specs, [](const SourceSpec& spec) { return spec.protocol().has_link(); });
    std::vector<SourceId> leaving;
    for (const OpenSource& source : sources_) {
        const bool same_address = std::ranges::count(specs, source.spec.address(), &SourceSpec::address) > 0;
        if (source.status.id == replaced || (source.spec.protocol().has_link() ? same_address : adds_device)) {
            leaving.push_back(source.status.id);
        }
    }
    const std::vector<SourceId> ids = acquisition_.add(specs, leaving);
    for (const SourceId id : leaving) drop(id);
    for (size_t i = 0; i < ids.size(); ++i) sources_.push_back({specs[i], {}, {.id = ids[i]}});
    rename();
}

void Session::close(SourceId source) {
    acquisition_.remove(source);
    drop(source);
    rename();
}

void Session::drop(SourceId source) {
    analysis_.forget(source);
    std::erase_if(sources_, [&](const OpenSource& open) { return open.status.id == source; });
}

void Session::rename() {
    for (OpenSource& source : sources_) {
        source.name = qstring(plain_name(source.spec));
        try {
            const auto known = store_.find(source.spec);
            if (known && !known->name.empty()) source.name = qstring(known->name);
        } catch (const InputError&) {
            // As above.
        }
    }
    emit sources_changed();
    take_frame();
    take_status();
}

const OpenSource* Session::find(const SourceSpec& spec) const {
    const auto found =
        std::ranges::find(sources_, spec.device(), [](const OpenSource& open) { return open.spec.device(); });
    return found == sources_.end() ? nullptr : &*found;
}

const OpenSource* Session::find(SourceId source) const {
    const auto found = std::ranges::find(sources_, source, [](const OpenSource& open) { return open.status.id; });
    return found == sources_.end() ? nullptr : &*found;
}

void Session::feed(SourceId source, const std::shared_ptr<CalibrationRun>& run) {
    const std::scoped_lock lock(mutex_);
    fed_from_ = source;
    fed_ = run;
}

void Session::set_screen_factor(double factor) {
    store_.set_screen_factor(factor);
    screen_factor_ = factor;
    emit screen_changed();
}

void Session::deliver(Delivery delivery) {
    {
        const std::scoped_lock lock(mutex_);
        if (const auto run = fed_.lock(); run && delivery.stream->source == fed_from_) run->add(delivery);
    }
    analysis_.push(std::move(delivery));
}

void Session::take_frame() {
    const std::vector<StreamNews> news = analysis_.take();
    if (std::ranges::any_of(news, [](const StreamNews& one) { return !one.update.runs.empty(); }))
        since_samples_.restart();
    emit frame(news, static_cast<double>(since_frame_.restart()) / 1000);
    const int interval_ms = since_samples_.elapsed() < idle_after_ms ? frame_ms : idle_frame_ms;
    if (frame_timer_.interval() != interval_ms) frame_timer_.setInterval(interval_ms);
}

void Session::take_status() {
    for (SourceStatus& status : acquisition_.status().sources) {
        for (OpenSource& source : sources_) {
            if (source.status.id == status.id) source.status = status;
        }
    }
    emit status_changed();
}

}  // namespace tactus::ui
