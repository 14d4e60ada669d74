// The beds of this program, as a ward.
#pragma once

#include "device/bed/bed.h"
#include "device/network/ward.h"

namespace tactus {

struct NamedBed {
    std::string name;
    Bed* bed = nullptr;
};

/// From now on each refuses a device that another of them has open. None may be opening sources when one is destroyed.
void keep_devices_apart(const std::vector<NamedBed>& beds);

class LocalWard : public Ward {
public:
    /// They must outlive it.
    explicit LocalWard(const std::vector<NamedBed>& beds);

    std::vector<WaveStore::News> read_waves(const std::string& bed, WaveCursor& cursor) override;
    void acknowledge(const BedReport& seen) override;

private:
    struct Place : NamedBed {
        std::shared_ptr<Subscription> subscription = bed->subscribe();
        SharedSnapshot now;
        WavePicker picker;
        WaveStore waves;

        void catch_up();
    };

    WardState collect() override;

    std::mutex mutex_;
    std::vector<Place> places_;
};

}  // namespace tactus
