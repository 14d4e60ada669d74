// The arguments of `tactus` and `monitor` for the browser and for MQTT, and what they start.
#pragma once

#include <list>

#include "app/shared/bed_arguments.h"
#include "device/network/local_ward.h"
#include "device/network/publisher.h"
#include "device/network/station.h"
#include "device/network/web_server.h"

namespace tactus::cli {

struct NetworkPlan {
    std::optional<WebChoice> web;
    std::optional<Broker> published_to;
    std::optional<Broker> station_of;
    Publisher::Choice publishing;
};

class NetworkArguments {
public:
    /// They point at this object.
    std::vector<Argument> arguments();

    bool is_station() const { return !station_.empty(); }

    /// A station has no beds. Throws UsageError, or InputError for a file.
    NetworkPlan plan(std::span<const BedPlan> beds) const;

private:
    std::optional<double> port_;
    std::string address_, name_, certificate_, key_, publish_, station_, password_file_, authority_;
    bool shows_subjects_ = false;
    bool allows_acknowledging_ = false;
};

/// The views of some beds that reach over the network, or else a station. The beds must outlive it.
class NetworkViews {
public:
    /// Gives the listener the line with the web page's address. Throws InputError.
    NetworkViews(const NetworkPlan& plan, const std::vector<NamedBed>& beds, const Station::Listener& listener);
    ~NetworkViews();
    NetworkViews(const NetworkViews&) = delete;
    NetworkViews& operator=(const NetworkViews&) = delete;

    /// Whoever asks for it must keep looking at it.
    Ward& ward();

    /// Empty without `--web`.
    std::string web_url() const { return web_ ? web_->url() : ""; }

private:
    std::vector<NamedBed> beds_;
    std::unique_ptr<Ward> ward_;
    std::optional<WebServer> web_;
    std::list<Publisher> publishers_;
};

}  // namespace tactus::cli
