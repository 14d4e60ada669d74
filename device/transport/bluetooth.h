// Checks the Bluetooth adapter, and scans for devices.
#pragma once

#include <functional>

#include "device/transport/transport.h"

class QObject;

namespace tactus {

inline constexpr std::string_view serial_port_uuid = "00001101-0000-1000-8000-00805f9b34fb";

std::unique_ptr<Transport> make_spp_transport(const std::string& mac, Transport::Listener& listener);

/// With no layout, the listener is asked for one.
std::unique_ptr<Transport> make_ble_transport(const std::string& mac, const Gatt* gatt, Transport::Listener& listener);

/// Why Bluetooth cannot be used just now, and what to do; empty if it can.
std::string bluetooth_problem();

struct NearbyDevice {
    LinkAddress address;
    std::string name;
    std::optional<int> strength_dbm;
    std::vector<std::string> services;  ///< UUIDs in lower case

    /// A classic device that is no phone, computer or the like. Its services are unknown until it is paired.
    bool may_be_serial = false;
};

/// Looks for devices until its time is up or the returned object is destroyed. `found` is called again whenever a
/// device's strength changes; `ended` gets the problem, if there was one. For the main thread alone.
std::unique_ptr<QObject> scan_bluetooth(double seconds, const std::function<void(const NearbyDevice&)>& found,
                                        const std::function<void(const std::string&)>& ended);

/// BlueZ connects only to devices that it has paired with or lately seen. This has the main thread look for a while.
void look_around();

inline constexpr int looking_around_s = 8;

}  // namespace tactus
