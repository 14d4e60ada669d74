#include "device/bed/bed.h"

#include "device/transport/host_clock.h"

namespace tactus {
namespace {

using Seconds = std::chrono::duration<double>;

/// With no samples the bed still looks this often, since their absence is what it must notice.
constexpr double longest_step_s = 0.1;

/// A serial line may deliver every millisecond, and no screen is that fast.
constexpr double shortest_step_s = 0.008;

}  // namespace

Bed::Bed()
    : alarms_(history_, note_writer()),
      stay_(history_, note_writer()),
      analysis_([this] { wake(); }),
      acquisition_([this](Delivery delivery) { deliver(std::move(delivery)); },
                   [this](const ClockPoll& poll) { keep_poll(poll); }) {
    publish();
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

Bed::~Bed() = default;

SharedSnapshot Bed::snapshot() const {
    const std::scoped_lock lock(mutex_);
    return latest_;
}

std::shared_ptr<Subscription> Bed::subscribe() {
    auto subscription = std::make_shared<Subscription>();
    const std::scoped_lock lock(mutex_);
    subscription->push(latest_);
    subscriptions_.push_back(subscription);
    return subscription;
}

void Bed::open(const std::vector<SourceSpec>& specs, std::optional<SourceId> replaced) {
    const std::scoped_lock opening(opening_mutex_);
    if (guard_) guard_(specs);
    open_sources(specs, replaced);
    end_unused_demo();
}

void Bed::close(SourceId source) {
    const std::scoped_lock opening(opening_mutex_);
    close_source(source);
    end_unused_demo();
}

void Bed::open_demo() {
    const std::scoped_lock opening(opening_mutex_);
    const SharedSnapshot before = snapshot();
    if (const auto real = std::ranges::find_if(before->sources, &OpenSource::is_real_device);
        real != before->sources.end())
        throw InputError("Disconnect {} first, so that real and emulated signals are not confused.", real->name);
    auto demo = std::make_unique<DemoNodes>();
    std::vector<SourceSpec> specs;
    for (const DemoNodes::Node& node : demo->nodes()) specs.push_back(node.source);
    for (const OpenSource& source : before->sources) close_source(source.status.id);
    {
        const std::scoped_lock lock(mutex_);
        sources_.set_demo(std::move(demo));
    }
    open_sources(specs, {});
}

void Bed::stop() {
    const std::scoped_lock opening(opening_mutex_);
    {
        const std::scoped_lock lock(mutex_);
        is_stopped_ = true;
        shown_ = {};
    }
    acquisition_.stop();
    const std::scoped_lock lock(mutex_);
    sources_.update(acquisition_.status());
    publish();
}

/// Sources are listed before they start and dropped before they close, so that neither raises an alarm.
void Bed::open_sources(const std::vector<SourceSpec>& specs, std::optional<SourceId> replaced) {
    std::unique_lock looking(mutex_);
    const std::vector<SourceId> displaced = sources_.displaced_by(specs, replaced);
    looking.unlock();
    acquisition_.add(specs, displaced, [&](const std::vector<SourceId>& ids) {
        const std::scoped_lock lock(mutex_);
        if (!started_s_) started_s_ = acquisition_.now_s();
        for (const SourceId id : displaced) drop(id);
        for (size_t i = 0; i < ids.size(); ++i) sources_.add(ids[i], specs[i]);
        has_ended_ = false;
        publish();
    });
}

void Bed::close_source(SourceId source) {
    {
        const std::scoped_lock lock(mutex_);
        drop(source);
        publish();
    }
    acquisition_.remove(source);
}

void Bed::end_unused_demo() {
    const std::scoped_lock lock(mutex_);
    if (std::ranges::none_of(sources_.all(), &OpenSource::is_emulated)) sources_.set_demo(nullptr);
}

void Bed::drop(SourceId source) {
    sources_.drop(source);
    analysis_.forget(source);
    history_.forget(source);
    alarms_.forget_signal();
    shown_ = {};
}

void Bed::set_known_devices(std::vector<KnownDevice> devices) {
    const std::scoped_lock lock(mutex_);
    acquisition_.set_known_devices(devices);
    sources_.set_known_devices(std::move(devices));
    publish();
}

void Bed::adjust(SourceId source, const std::string& setting, const std::string& value) {
    acquisition_.adjust(source, setting, value);
}

void Bed::add_lag(SourceId source, double lag_s) {
    const std::scoped_lock lock(mutex_);
    const OpenSource* open = find_source(sources_.all(), source);
    if (!open) return;
    sources_.set_lag(source, *open->spec.number("lag") + 1000 * lag_s);
    acquisition_.set_lag(source, *open->spec.number("lag") / 1000);
    publish();
}

void Bed::attach(const std::shared_ptr<DeliverySink>& sink, std::optional<SourceId> source) {
    const std::scoped_lock lock(attached_mutex_);
    std::erase_if(attached_, [](const Attached& attached) { return attached.sink.expired(); });
    attached_.push_back({sink, source});
}

void Bed::set_filter(FilterChoice filter) {
    analysis_.set_filter(filter);
}

void Bed::choose_strip_traces(std::vector<TraceId> traces) {
    const std::scoped_lock lock(mutex_);
    history_.choose_traces(std::move(traces));
}

void Bed::command(const std::function<void(BedNews&)>& change) {
    const std::scoped_lock lock(mutex_);
    BedNews news;
    change(news);
    publish(std::move(news));
}

void Bed::set_limits(const AlarmLimits& limits) {
    command([&](BedNews&) {
        alarms_.set_limits(limits);
        analysis_.set_patient_type(limits.patient_type());
        live_.set_patient_type(limits.patient_type());
    });
}

void Bed::acknowledge_up_to(int64_t alarm_id) {
    command([&](BedNews&) { alarms_.acknowledge(elapsed_s(), alarm_id); });
}

void Bed::set_network_conditions(std::vector<Condition> conditions) {
    const std::scoped_lock lock(mutex_);
    alarms_.set_network_conditions(std::move(conditions));
}

void Bed::toggle_silence() {
    command([&](BedNews&) { alarms_.toggle_silence(elapsed_s()); });
}

void Bed::mark(const std::string& name) {
    command([&](BedNews& news) { stay_.mark(name, news); });
}

void Bed::set_patient(const PatientDetails& patient) {
    command([&](BedNews&) { stay_.set_patient(patient); });
}

void Bed::set_protocol(std::vector<Phase> phases) {
    command([&](BedNews& news) { stay_.set_protocol(std::move(phases), news); });
}

void Bed::next_phase() {
    command([&](BedNews& news) { stay_.next_phase(signal_s(), news); });
}

void Bed::discharge() {
    command([&](BedNews& news) {
        // What follows is no part of this person's recording.
        acquisition_.recorder().stop();
        stay_.end(news);
        alarms_.clear(news);
        acquisition_.recorder().clear_lead_in();
        analysis_.start_afresh();
        history_.clear();
        trend_ = other_trend_ = std::make_shared<Trend>();
        shown_ = {};
        news.discharged = true;
    });
}

void Bed::start_recording(ChoosePath choose_path) {
    command([&](BedNews&) { acquisition_.recorder().start(std::move(choose_path)); });
}

void Bed::stop_recording() {
    command([&](BedNews&) { acquisition_.recorder().stop(); });
}

void Bed::keep_lead_in() {
    acquisition_.recorder().keep_lead_in();
}

void Bed::start_recording_with_lead_in(ChoosePath choose_path) {
    command([&](BedNews&) { acquisition_.recorder().start_with_lead_in(std::move(choose_path)); });
}

void Bed::deliver(Delivery delivery) {
    {
        const std::scoped_lock lock(attached_mutex_);
        for (const auto& [weak_sink, source] : attached_) {
            const auto sink = weak_sink.lock();
            if (sink && source.value_or(delivery.stream->source) == delivery.stream->source) sink->add(delivery);
        }
    }
    analysis_.push(std::move(delivery));
}

void Bed::keep_poll(const ClockPoll& poll) {
    const std::scoped_lock lock(inbox_mutex_);
    polls_.push_back(poll);
}

void Bed::wake() {
    const std::scoped_lock lock(inbox_mutex_);
    if (!std::exchange(has_news_, true)) inbox_filled_.notify_one();
}

void Bed::run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        std::unique_lock lock(mutex_);
        step();
        const double to_next_second_s = 1 - std::fmod(elapsed_s(), 1);
        lock.unlock();

        std::this_thread::sleep_for(Seconds(shortest_step_s));
        std::unique_lock inbox(inbox_mutex_);
        inbox_filled_.wait_for(inbox, stop, Seconds(std::min(longest_step_s, to_next_second_s) - shortest_step_s),
                               [this] { return has_news_; });
        has_news_ = false;
    }
}

void Bed::step() {
    if (is_stopped_) return publish();

    // In this order, a source that has ended and an idle analysis mean that the news holds the last samples.
    sources_.update(acquisition_.status());
    const AnalysisLoad load = analysis_.load();
    BedNews news{.streams = analysis_.take()};
    const std::vector<OpenSource>& sources = sources_.all();
    has_ended_ = load.is_idle && !sources.empty() && std::ranges::all_of(sources, [](const OpenSource& source) {
                     return source.status.state == LinkState::ended;
                 });
    {
        const std::scoped_lock lock(inbox_mutex_);
        news.polls.swap(polls_);
    }
    for (const StreamNews& stream : news.streams) history_.take_samples(stream);
    live_.update(sources, {acquisition_.now_s(), boot_time_s()}, news);
    for (BedBeat& beat : news.beats) beat.time_s -= *started_s_;
    analysis_.set_heart_rate(live_.chosen().heart_or_pulse_bpm());
    stay_.update(signal_s(), news);
    const std::vector<RecordingStatus> recordings = acquisition_.recorder().status();
    alarms_.judge(live_, {sources, live_.stalled_sources(), load, recordings}, elapsed_s(), news);
    renew_readings(news);
    publish(std::move(news));
}

/// Numbers change once a second, so that they can be read. Dashes and the rhythm's events come at once.
void Bed::renew_readings(BedNews& news) {
    const bool is_real = std::ranges::any_of(sources_.all(), &OpenSource::is_real_device);
    if (!sources_.all().empty() && std::exchange(trend_is_real_, is_real) != is_real) trend_.swap(other_trend_);
    const auto second = static_cast<int64_t>(elapsed_s());
    news.second_passed = std::exchange(seconds_passed_, second) != second;
    const Readings& latest = live_.chosen();
    const bool has_new_dashes =
        std::ranges::any_of(vitals, [&](const Vital& one) { return one.of(shown_) && !one.of(latest); });
    if (news.second_passed || has_new_dashes) shown_ = latest;
    shown_.events = latest.events;
    if (alarms_.is_asystole_refuted()) shown_.events.set(EventKind::asystole, false);
    if (!news.second_passed) return;
    auto trend = std::make_shared<Trend>(*trend_);
    trend->add(std::llround(1000 * utc_now_s()), shown_);
    trend_ = std::move(trend);
}

WriteNote Bed::note_writer() {
    return [this](const std::string& kind, const std::string& text) {
        acquisition_.recorder().add(Note{acquisition_.now_s(), kind, text});
    };
}

void Bed::publish(BedNews news) {
    const double now_s = elapsed_s();
    auto snapshot = std::make_shared<BedSnapshot>(BedSnapshot{.elapsed_s = now_s,
                                                              .time_s = now_s + live_.ahead_s(),
                                                              .clock_s = acquisition_.now_s(),
                                                              .sources = sources_.all(),
                                                              .sources_version = sources_.version(),
                                                              .has_ended = has_ended_,
                                                              .readings = shown_,
                                                              .trend = trend_,
                                                              .history = history_.entries(),
                                                              .patient = stay_.patient(),
                                                              .protocol = stay_.protocol(),
                                                              .recordings = acquisition_.recorder().status(),
                                                              .news = std::move(news)});
    alarms_.describe(now_s, *snapshot);
    latest_ = std::move(snapshot);
    std::erase_if(subscriptions_, [this](const std::weak_ptr<Subscription>& weak) {
        const auto subscription = weak.lock();
        if (subscription) subscription->push(latest_);
        return !subscription;
    });
}

double Bed::elapsed_s() const {
    return started_s_ ? acquisition_.now_s() - *started_s_ : 0;
}

}  // namespace tactus
