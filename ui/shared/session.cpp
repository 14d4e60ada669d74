#include "ui/shared/session.h"

#include "core/base/input_error.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int frame_ms = 16;
constexpr int idle_frame_ms = 200;
constexpr int idle_after_ms = 1500;
constexpr int status_ms = 250;
constexpr size_t most_waiting_polls = 100'000;

std::string plain_name(const SourceSpec& source) {
    if (source.protocol().address.kind == Setting::Kind::record)
        return std::filesystem::path(source.address()).filename();
    const bool is_port = source.protocol().name == "text";
    return is_port ? source.address() : std::string(source.protocol().title);
}

}  // namespace

Session::Session(DeviceStore store)
    : store_(std::move(store)),
      settings_(qstring((store_.path().parent_path() / "monitor.ini").string()), QSettings::IniFormat),
      acquisition_([this](Delivery d) { deliver(std::move(d)); }, [this](const ClockPoll& poll) { announce(poll); }) {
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
    const bool adds_real_device = std::ranges::any_of(
        specs, [&](const SourceSpec& spec) { return spec.protocol().has_link() && !is_emulated(spec); });
    std::vector<SourceId> leaving;
    for (const OpenSource& source : sources_) {
        const bool same_address = std::ranges::count(specs, source.spec.address(), &SourceSpec::address) > 0;
        const bool makes_way = is_emulated(source.spec)            ? same_address || adds_real_device
                               : source.spec.protocol().has_link() ? same_address
                                                                   : adds_device;
        if (source.status.id == replaced || makes_way) {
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

void Session::open_demo() {
    for (const OpenSource& source : sources_) {
        if (source.spec.protocol().has_link() && !is_emulated(source.spec)) {
            throw InputError("Disconnect {} first, so that real and emulated signals are not confused.",
                             source.name.toStdString());
        }
    }
    while (!sources_.empty()) close(sources_.back().status.id);
    demo_ = std::make_unique<DemoNodes>();
    std::vector<SourceSpec> specs;
    for (const DemoNodes::Node& node : demo_->nodes()) specs.push_back(node.source);
    open(specs);
}

const DemoNodes::Node* Session::demo_node(const SourceSpec& spec) const {
    if (!demo_) return nullptr;
    const auto& nodes = demo_->nodes();
    const auto node =
        std::ranges::find(nodes, spec.address(), [](const DemoNodes::Node& n) { return n.source.address(); });
    return node == nodes.end() ? nullptr : &*node;
}

void Session::add_lag(SourceId source, double lag_s) {
    SourceSpec& spec = std::ranges::find(sources_, source, [](const OpenSource& open) { return open.status.id; })->spec;
    spec.set("lag", fmt::format("{:.1f}", *spec.number("lag") + 1000 * lag_s));
    acquisition_.set_lag(source, *spec.number("lag") / 1000);
    if (is_emulated(spec)) return;
    KnownDevice device = store_.find(spec).value_or(KnownDevice{{}, spec});
    device.source.set("lag", spec.value("lag"));
    store_.remember(device);
}

void Session::drop(SourceId source) {
    analysis_.forget(source);
    std::erase_if(sources_, [&](const OpenSource& open) { return open.status.id == source; });
}

void Session::rename() {
    if (std::ranges::none_of(sources_, [&](const OpenSource& source) { return is_emulated(source.spec); }))
        demo_.reset();
    for (OpenSource& source : sources_) {
        const DemoNodes::Node* emulated = demo_node(source.spec);
        source.name = qstring(emulated ? emulated->name : plain_name(source.spec));
        if (emulated) continue;
        try {
            const auto known = store_.find(source.spec);
            if (known && !known->name.empty()) source.name = qstring(known->name);
        } catch (const InputError&) {
            // As above.
        }
    }
    QStringList devices;
    for (const OpenSource& source : sources_) {
        if (source.spec.protocol().has_link() && !is_emulated(source.spec)) devices << qstring(source.spec.text());
    }
    settings_.setValue("sources/devices", devices);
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

void Session::feed(const std::shared_ptr<RotationLagMeter>& watch) {
    const std::scoped_lock lock(mutex_);
    turn_watch_ = watch;
}

void Session::announce(const ClockPoll& poll) {
    const std::scoped_lock lock(mutex_);
    if (polls_.size() < most_waiting_polls) polls_.push_back(poll);
}

std::vector<SourceSpec> Session::remembered_devices() const {
    std::vector<SourceSpec> devices;
    for (const QString& text : settings_.value("sources/devices").toStringList()) {
        try {
            devices.push_back(store_.resolve(text.toStdString()));
        } catch (const InputError&) {
            // What cannot be read is as good as never remembered.
        }
    }
    return devices;
}

void Session::set_patient(const PatientDetails& patient) {
    if (patient.name != patient_.name) acquisition_.note("patient", patient.name.toStdString());
    if (patient.notes != patient_.notes) acquisition_.note("note", patient.notes.toStdString());
    patient_ = patient;
}

void Session::start_recording(const QString& path) {
    acquisition_.start_recording(path.toStdString());
    set_patient(std::exchange(patient_, {}));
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
        if (const auto watch = turn_watch_.lock()) watch->add(delivery);
    }
    analysis_.push(std::move(delivery));
}

void Session::take_frame() {
    const std::vector<StreamNews> news = analysis_.take();
    if (std::ranges::any_of(news, [](const StreamNews& one) { return !one.update.runs.empty(); }))
        since_samples_.restart();
    take_readings(news);
    emit frame(news, static_cast<double>(since_frame_.restart()) / 1000);
    const int interval_ms = since_samples_.elapsed() < idle_after_ms ? frame_ms : idle_frame_ms;
    if (frame_timer_.interval() != interval_ms) frame_timer_.setInterval(interval_ms);
}

void Session::take_readings(const std::vector<StreamNews>& news) {
    // What is read off a waveform goes before what a strap reports, which has no intervals.
    const auto rank = [](const StreamNews& one) {
        const bool is_fibrillating = one.readings.events.has(EventKind::vf);
        return std::tuple(!one.readings.heart_rate_bpm && !is_fibrillating,
                          std::ranges::none_of(one.stream->channels, shows_the_heart), one.stream->source);
    };
    const StreamNews* best = nullptr;
    live_readings_.clear();
    for (const StreamNews& one : news) {
        if (!find(one.stream->source)->status.has_signal()) continue;
        if (one.stream->capture_samples == 0) live_readings_.push_back(one.readings);
        if (!best || rank(one) < rank(*best)) best = &one;
    }
    readings_ = best ? best->readings : Readings{};
    if (best && best->update.beats > 0) emit beat();
}

void Session::take_status() {
    for (SourceStatus& status : acquisition_.status().sources) {
        for (OpenSource& source : sources_) {
            if (source.status.id == status.id) source.status = status;
        }
    }
    std::unique_lock lock(mutex_);
    const std::vector<ClockPoll> polls = std::exchange(polls_, {});
    lock.unlock();
    emit polled(polls);
    emit status_changed();
}

}  // namespace tactus::ui
