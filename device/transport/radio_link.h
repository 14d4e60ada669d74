// The common base of the two Bluetooth transports.
#pragma once

#include <QTimer>

#include "device/transport/bluetooth.h"
#include "device/transport/bluez.h"

namespace tactus {

/// What SPP and BLE share: the check of the adapter, the search for an unknown device, pairing, and a limit on the
/// wait.
class RadioLink : public Transport {
public:
    RadioLink(std::string mac, Listener& listener);

    void open() final;
    void close() final;
    bool is_pairing() const final { return is_pairing_; }
    bool is_worth_retrying() const final { return is_worth_retrying_; }

protected:
    virtual void connect_to(const bluez::Device& device) = 0;
    virtual void let_go() = 0;

    /// Calls connect_to() with what BlueZ knows of the device by then.
    void find_device(int after_ms);

    /// Fails if the pairing does.
    void pair(const std::function<void()>& then);
    void opened();

    /// Later, because Qt's Bluetooth classes must not be closed from their own signals.
    void fail(const std::string& cause);

    bool is_open() const { return open_ && !closed_; }
    bool is_closed() const { return closed_; }
    const std::string& mac() const { return mac_; }
    Listener& listener() const { return listener_; }

private:
    std::string mac_;
    Listener& listener_;
    QTimer patience_;
    std::unique_ptr<QObject> pairing_;
    bool open_ = false;
    bool closed_ = false;
    bool is_pairing_ = false;
    bool is_worth_retrying_ = true;
    int searches_ = 0;
};

}  // namespace tactus
