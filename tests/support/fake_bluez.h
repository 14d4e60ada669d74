// A stand-in for BlueZ on a private bus.
#pragma once

#include <memory>

#include "device/emulation/emulated_device.h"
#include "tests/support/isolation.h"

namespace tactus::test {

struct FakeDevice {
    std::string address;  ///< `spp/MAC` or `ble/MAC`
    std::string name;
    std::string protocol;  ///< with its settings
    bool paired = true;    ///< else it shows only once a scan runs
    EmulationOptions options{"0"};
    std::string pin;          ///< that pairing asks for
    uint32_t passkey = 0;     ///< that pairing has the user compare; with neither, it asks nothing
    bool needs_bond = false;  ///< a BLE sensor that refuses writes until it is paired
};

/// As much of BlueZ 5.66 as Tactus and Qt Bluetooth use, on the private bus, with emulated devices behind it. It
/// refuses what BlueZ refuses, with the same errors, and takes as long to disconnect. A device runs on while its link
/// is down.
class FakeBluez {
public:
    explicit FakeBluez(const std::vector<FakeDevice>& devices);
    ~FakeBluez();
    FakeBluez(const FakeBluez&) = delete;
    FakeBluez& operator=(const FakeBluez&) = delete;

    void set_powered(bool powered);
    void break_links();

    /// The links stay up and carry nothing, until they are opened anew.
    void mute_links();
    int connections();
    int open_links();
    int pairings_tried();

    /// As another program would.
    void take_serial_profile();

    /// Whether a profile or an agent is registered.
    bool has_registrations();

    /// All that the devices were sent.
    std::string written();

private:
    class Service;
    std::unique_ptr<Service> service_;
};

}  // namespace tactus::test
