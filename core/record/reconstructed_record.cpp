#include "core/record/reconstructed_record.h"

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus {

ReconstructedRecord::ReconstructedRecord(Record& original, Order order, double rate_hz)
    : original_(original), order_(order) {
    const RecordInfo& from = original.info();
    info_ = {.origin = from.origin,
             .channels = from.channels,
             .notes = from.notes,
             .patient = from.patient,
             .start = from.start,
             .files = from.files,
             .details = from.details};
    info_.annotations = stored_annotations(original, info_.warnings);
    for (size_t i = 0; i < from.channels.size(); ++i) {
        const double ratio = rate_hz / from.channels[i].rate_hz;
        const double samples = std::ceil(from.time_s(i, from.samples[i]) * rate_hz - 1e-3);
        if (std::max(ratio, 1 / ratio) > largest_ratio || samples > most_samples) {
            throw InputError(
                "{}: '{}' cannot go from {:g} to {:g} Hz; the limits are a factor of {:g} and {:g} samples",
                from.origin, excerpt(from.channels[i].name), from.channels[i].rate_hz, rate_hz, largest_ratio,
                most_samples);
        }
        info_.channels[i].rate_hz = rate_hz;
        info_.samples.push_back(static_cast<int64_t>(std::max(samples, 0.0)));
    }
}

void ReconstructedRecord::read_within(size_t channel, int64_t first, std::span<double> out) {
    original_.read_aligned(channel, info_.channels[channel].rate_hz, first, out, order_);
}

}  // namespace tactus
