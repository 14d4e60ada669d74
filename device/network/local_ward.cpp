#include "device/network/local_ward.h"

#include "core/base/input_error.h"

namespace tactus {

void keep_devices_apart(const std::vector<NamedBed>& beds) {
    for (const NamedBed& own : beds) {
        own.bed->set_guard([beds, bed = own.bed](std::span<const SourceSpec> specs) {
            for (const NamedBed& other : beds) {
                const SharedSnapshot now = other.bed->snapshot();
                for (const OpenSource& open : now->sources) {
                    const auto is_it = [&](const SourceSpec& spec) {
                        return spec.protocol().has_link() && spec.address() == open.spec.address();
                    };
                    if (other.bed != bed && std::ranges::any_of(specs, is_it))
                        throw InputError("{} is in use at bed {}; disconnect it there first", open.name, other.name);
                }
            }
        });
    }
}

LocalWard::LocalWard(const std::vector<NamedBed>& beds) {
    for (const NamedBed& bed : beds) places_.push_back({bed});
}

void LocalWard::Place::catch_up() {
    for (const SharedSnapshot& snapshot : subscription->take()) {
        now = snapshot;
        if (now->news.discharged) waves.clear();
        for (const Wave& wave : picker.take(*now)) waves.add(wave, now->clock_s);
    }
}

WardState LocalWard::collect() {
    const std::scoped_lock lock(mutex_);
    WardState state;
    for (Place& place : places_) {
        place.catch_up();
        BedReport& report =
            state.beds.emplace_back(BedReport{place.name, bed_readings_of(place.now->readings), status_of(*place.now)});
        report.status.may_acknowledge = true;
        if (place.bed->now_s() - place.now->clock_s <= stale_news_s) continue;
        report.readings = {};
        report.status.alarms.push_back(stations_alarm(AlarmKind::overload, "the bed does not answer"));
    }
    return state;
}

std::vector<WaveStore::News> LocalWard::read_waves(const std::string& bed, WaveCursor& cursor) {
    const std::scoped_lock lock(mutex_);
    const auto place = std::ranges::find(places_, bed, &Place::name);
    if (place == places_.end()) return {};
    place->catch_up();
    return place->waves.read(cursor, place->bed->now_s());
}

void LocalWard::acknowledge(const BedReport& seen) {
    const auto place = std::ranges::find(places_, seen.name, &Place::name);
    if (place != places_.end()) place->bed->acknowledge_up_to(seen.last_alarm_id());
}

}  // namespace tactus
