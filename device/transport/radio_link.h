// The common base of the two Bluetooth transports.
#pragma once

#include <QTimer>

#include "device/transport/bluetooth.h"

namespace tactus {

/// What SPP and BLE share: the check of the adapter, the search for an unknown device, and a limit on the wait.
class RadioLink : public Transport {
public:
    explicit RadioLink(Listener& listener) : listener_(listener) {}

    void open() final {
        if (const std::string problem = bluetooth_problem(); !problem.empty()) return fail(problem);
        QTimer::singleShot(patience_ms, &context_, [this] {
            if (!open_) fail("the device did not answer; is it switched on and in range?");
        });
        connect_to_device();
    }

    void close() final {
        if (std::exchange(closed_, true)) return;
        let_go();
    }

protected:
    virtual void connect_to_device() = 0;
    virtual void let_go() = 0;

    void opened() {
        if (!closed_ && !std::exchange(open_, true)) listener_.link_opened();
    }

    /// Later, because Qt's Bluetooth classes must not be closed from their own signals.
    void fail(const std::string& cause) {
        QTimer::singleShot(0, &context_, [this, cause] {
            if (closed_) return;
            close();
            listener_.link_closed(cause);
        });
    }

    void search_and_retry() {
        if (searches_ == 0) look_around();
        if (++searches_ > looking_around_s) return fail("the device was not found; is it switched on and in range?");
        QTimer::singleShot(1000, &context_, [this] {
            if (!closed_) connect_to_device();
        });
    }

    bool is_open() const { return open_ && !closed_; }
    bool is_closed() const { return closed_; }
    Listener& listener() const { return listener_; }

private:
    static constexpr int patience_ms = 25000;

    Listener& listener_;
    QObject context_;
    bool open_ = false;
    bool closed_ = false;
    int searches_ = 0;
};

}  // namespace tactus
