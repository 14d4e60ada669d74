// A NumPy array as a record, read where it lies.
#pragma once

#include <nanobind/ndarray.h>

#include "core/record/record.h"

namespace tactus::python {

/// A row a sample and a column a channel, with any strides.
using Samples = nanobind::ndarray<nanobind::ro, nanobind::ndim<2>, nanobind::device::cpu>;

/// Fills `out` from that row on. The array holds float64, float32, int32 or int16.
void read_column(const Samples& samples, size_t column, int64_t first, std::span<double> out);

/// These three throw InputError for what is out of range or unknown.
void check_rate(double rate_hz);
ChannelKind kind_named(const std::string& name);
std::vector<Channel> channels_named(const std::vector<std::string>& names, double rate_hz, const std::string& unit,
                                    const std::string& kind);

class ArrayRecord : public Record {
public:
    ArrayRecord(Samples samples, std::vector<Channel> channels);

    std::span<const double> view(size_t channel) const override {
        if (samples_.dtype() != nanobind::dtype<double>() || samples_.stride(0) != 1) return {};
        return {static_cast<const double*>(samples_.data()) + static_cast<int64_t>(channel) * samples_.stride(1),
                samples_.shape(0)};
    }

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        read_column(samples_, channel, first, out);
    }

    Samples samples_;
};

}  // namespace tactus::python
