// Keeps the link to one device open, and logs all that passes on it.
#pragma once

#include "device/acquisition/device_store.h"
#include "device/acquisition/link_log.h"

namespace tactus {

class LiveLink : public Link, Transport::Listener {
public:
    /// If a search finds one of the known devices, that has its stored settings.
    LiveLink(SourceSpec spec, std::vector<KnownDevice> known, std::function<double()> clock,
             std::shared_ptr<LinkLog> log, Take take);

    void start(double now_s) override;
    void tick(double now_s) override;
    void stop() override;
    void write(std::string_view bytes) override;
    void set_baud(int baud) override;
    void take_found(const FoundDevice& found) override;
    bool retries() const override { return retries_; }
    bool is_pairing() const override { return transport_ && transport_->is_pairing(); }

private:
    void link_opened() override;
    void bytes_received(size_t endpoint, std::string_view bytes) override;
    void battery_reported(int percent) override;
    void link_closed(const std::string& cause) override;
    const Gatt& choose_gatt(const std::string& name, std::span<const std::string> services) override;

    void open();
    void tell(const LinkEvent& event);

    SourceSpec spec_;
    std::vector<KnownDevice> known_;
    LinkAddress address_;
    std::function<double()> clock_;
    std::shared_ptr<LinkLog> log_;
    Take take_;
    bool is_open_ = false;
    bool retries_;
    bool may_fall_silent_;
    double started_s_ = 0;
    double event_s_ = 0;  ///< of the latest event, which is also the time of what the driver does about it
    double heard_s_ = 0;
    std::optional<double> retry_at_s_;
    double back_off_s_ = 0;
    std::string last_cause_;
    std::unique_ptr<Transport> transport_;
};

}  // namespace tactus
