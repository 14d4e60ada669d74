#include "device/bed/stay.h"

#include "device/transport/host_clock.h"

namespace tactus {

void Stay::set_patient(const PatientDetails& patient) {
    if (patient.name != patient_.name) write_note_("patient", patient.name);
    if (patient.notes != patient_.notes) write_note_("note", patient.notes);
    patient_ = patient;
}

void Stay::set_protocol(std::vector<Phase> phases, BedNews& news) {
    const bool was_running = protocol().current.has_value();
    timer_ = PhaseTimer(std::move(phases));
    if (was_running) announce_phase(news);
}

void Stay::next_phase(double now_s, BedNews& news) {
    if (timer_.advance(now_s)) announce_phase(news);
}

void Stay::update(double now_s, BedNews& news) {
    while (timer_.update(now_s)) announce_phase(news);
}

void Stay::announce_phase(BedNews& news) {
    const std::string name = protocol().current ? protocol().phases[*protocol().current].name : "";
    write_note_("phase", name);
    history_.end_phase(utc_now_s());
    if (!name.empty()) history_.add({.utc_s = utc_now_s(), .text = name, .is_phase = true});
    news.phases.push_back(name);
}

void Stay::mark(const std::string& name, BedNews& news) {
    news.mark = name.empty() ? "Mark " + std::to_string(++marks_) : name;
    write_note_("mark", *news.mark);
    history_.add({.utc_s = utc_now_s(), .text = *news.mark});
}

void Stay::end(BedNews& news) {
    set_protocol({}, news);
    set_patient({});
    marks_ = 0;
}

}  // namespace tactus
