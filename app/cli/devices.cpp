#include <QObject>

#include <map>

#include "app/cli/command.h"
#include "app/cli/json_output.h"
#include "app/cli/listening.h"
#include "device/acquisition/device_store.h"
#include "device/transport/bluetooth.h"
#include "device/transport/serial.h"

namespace tactus::cli {
namespace {

Json scan(double seconds) {
    const Listening listening;
    std::map<std::string, NearbyDevice> found;
    bool ended = false;
    const auto running = scan_bluetooth(
        seconds, [&](const NearbyDevice& device) { found[device.address.place] = device; },
        [&](const std::string& problem) {
            if (!problem.empty()) report(problem);
            ended = true;
        });
    listening.wait(seconds + 1, [&] { return ended; });

    Json list = Json::array();
    for (const auto& [mac, device] : found) {
        const Protocol* protocol = guess_protocol(device.name, device.services);
        list.push_back({{"address", device.address.text()},
                        {"name", device.name},
                        {"strength_dbm", device.strength_dbm ? Json(*device.strength_dbm) : Json()},
                        {"protocol", protocol ? Json(protocol->name) : Json()}});
    }
    return list;
}

}  // namespace

Command devices_command() {
    const auto scan_s = std::make_shared<std::optional<double>>();
    const auto run = [scan_s] {
        Json json{{"remembered", Json::array()}, {"serial", Json::array()}};
        for (const auto& [name, source] : DeviceStore().devices())
            json["remembered"].push_back({{"name", name}, {"source", source.text()}});
        for (const auto& [path, description] : list_serial_ports())
            json["serial"].push_back({{"address", path}, {"name", description}});
        if (*scan_s) json["bluetooth"] = scan(**scan_s);
        print_json(json);
        return 0;
    };
    return {"devices",
            "Remembered devices, serial ports and Bluetooth devices nearby, as JSON",
            {{"--scan", "Look for Bluetooth devices for this many seconds", scan_s.get(), false, {{0.1, 120}}}},
            run};
}

}  // namespace tactus::cli
