// A stand-in for BlueZ on a private bus.
#pragma once

#include <memory>

#include "device/emulation/emulated_device.h"
#include "tests/support/files.h"

namespace tactus::test {

/// Points this process and its children at a bus and a settings folder of their own, and at no sound server. It must be
/// made before anything uses these.
class Isolation {
public:
    Isolation();

private:
    Folder folder_;
};

void start_private_bus();

struct FakeDevice {
    std::string address;  ///< `spp/MAC` or `ble/MAC`
    std::string name;
    std::string protocol;  ///< with its settings
    bool paired = true;    ///< else it shows only once a scan runs
    EmulationOptions options{"0"};
};

/// As much of BlueZ as Qt Bluetooth uses, on the private bus, with emulated devices behind it.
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

    /// All that the devices were sent.
    std::string written();

private:
    class Service;
    std::unique_ptr<Service> service_;
};

}  // namespace tactus::test
