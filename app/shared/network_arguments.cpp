#include "app/shared/network_arguments.h"

#include <unistd.h>

#include "device/network/qr_code.h"

namespace tactus::cli {

std::vector<Argument> NetworkArguments::arguments() {
    return {{"--web",
             "Serve the beds to browsers on this port, read-only; 0 picks a free one",
             &port_,
             false,
             {{0, 65535}}},
            {"--web-listen", "The IP address to serve on; 0.0.0.0 for all (default: 127.0.0.1)", &address_},
            {"--web-name", "The name that browsers call this computer by", &name_},
            {"--web-cert", "Serve over TLS, with this certificate in PEM form", &certificate_},
            {"--web-key", "Its private key, if that is in a file of its own", &key_},
            {"--show-subjects", "Send the subjects' IDs to browsers and the broker, and not only the beds' names",
             &shows_subjects_},
            {"--publish", "Send the beds to the MQTT broker at mqtt[s]://[USER@]HOST[:PORT]", &publish_},
            {"--allow-acknowledge", "Let a station acknowledge these beds' alarms", &allows_acknowledging_},
            {"--station", "Show all the beds on the broker at this address, in place of own ones", &station_},
            {"--password-file",
             std::string("Holds the broker's password; without it, ") + Broker::password_variable + " does",
             &password_file_},
            {"--broker-ca", "The certificate to check an mqtts broker against (default: the system's)", &authority_}};
}

NetworkPlan NetworkArguments::plan(std::span<const BedPlan> beds) const {
    const auto needs = [](bool is_given, const char* option, bool is_met, const char* need) {
        if (is_given && !is_met) throw UsageError(fmt::format("{} needs {}", option, need));
    };
    const bool publishes = !publish_.empty();
    for (const auto& [option, value] :
         {std::pair("--web-listen", &address_), {"--web-name", &name_}, {"--web-cert", &certificate_}})
        needs(!value->empty(), option, port_.has_value(), "--web");
    for (const auto& [option, value] : {std::pair("--password-file", &password_file_), {"--broker-ca", &authority_}})
        needs(!value->empty(), option, publishes || is_station(), "--publish or --station");
    needs(port_.has_value(), "--web", port_ == std::floor(port_.value_or(0)), "a whole number");
    needs(!key_.empty(), "--web-key", !certificate_.empty(), "--web-cert");
    needs(shows_subjects_, "--show-subjects", port_ || publishes, "--web or --publish");
    needs(allows_acknowledging_, "--allow-acknowledge", publishes, "--publish");
    if (is_station() && (publishes || !beds.empty()))
        throw UsageError("a --station has no beds of its own; run those in another program");
    needs(publishes, "--publish", std::ranges::all_of(beds, &BedPlan::is_named),
          "a --bed NAME before each bed's sources, so that nobody is taken for another");

    NetworkPlan plan{.publishing = {shows_subjects_, allows_acknowledging_}};
    if (port_) {
        plan.web = {.port = static_cast<int>(*port_),
                    .name = name_,
                    .certificate_file = certificate_,
                    .key_file = key_,
                    .shows_subjects = shows_subjects_};
        if (!address_.empty()) plan.web->address = address_;
    }
    if (!publishes && !is_station()) return plan;
    Broker broker = usage([&] { return Broker::parse(publishes ? publish_ : station_); });
    broker.read_credentials(password_file_, authority_);
    (publishes ? plan.published_to : plan.station_of) = broker;
    return plan;
}

NetworkViews::NetworkViews(const NetworkPlan& plan, const std::vector<NamedBed>& beds,
                           const Station::Listener& listener)
    : beds_(beds) {
    const std::optional<Broker>& broker = plan.station_of ? plan.station_of : plan.published_to;
    if (broker && broker->exposes_password())
        listener.tell(broker->text() + ": the password crosses the network unencrypted; mqtts:// would hide it");
    auto station = plan.station_of ? std::make_unique<Station>(*broker, listener) : nullptr;
    Station* const to_start = station.get();
    ward_ = std::move(station);
    if (plan.web) {
        web_.emplace(ward(), *plan.web);
        listener.print(web_line(web_->url()));
        if (isatty(STDERR_FILENO) == 1) fmt::print(stderr, "{}", qr_code_for_terminal(web_->url()));
        if (web_->is_exposed())
            listener.tell("the page and its token cross the network unencrypted; --web-cert would hide them");
    }

    // Only now, so that the address is the first line.
    if (to_start) to_start->start();
    if (!plan.published_to) return;
    for (const NamedBed& bed : beds)
        publishers_.emplace_back(*bed.bed, bed.name, *broker, plan.publishing, listener.tell);
}

NetworkViews::~NetworkViews() {
    for (Publisher& publisher : publishers_) publisher.begin_closing();
}

Ward& NetworkViews::ward() {
    if (!ward_) ward_ = std::make_unique<LocalWard>(beds_);
    return *ward_;
}

}  // namespace tactus::cli
