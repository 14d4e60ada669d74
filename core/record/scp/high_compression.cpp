#include "core/record/scp/high_compression.h"

#include <algorithm>
#include <cmath>

#include "core/base/input_error.h"

namespace tactus::scp {

QrsLocations read_qrs_locations(const Sections& sections) {
    binary::ByteReader fields = sections.open(SectionId::qrs_locations);
    QrsLocations locations;
    locations.reference_ms = fields.next<uint16_t>();
    locations.reference_fiducial = fields.next<uint16_t>();
    const size_t beats = fields.next<uint16_t>();
    int64_t subtracted = 0;
    int64_t last_subtracted = 0;
    for (size_t i = 0; i < beats; ++i) {
        const bool is_like_reference = fields.next<uint16_t>() == 0;
        const auto [first, fiducial, last] = fields.next<std::array<uint32_t, 3>>();
        if (!is_like_reference || last == 0 || last < first) continue;
        locations.subtractions.push_back({{first, last}, fiducial});
        subtracted += locations.subtractions.back().zone.size();
        last_subtracted = std::max<int64_t>(last_subtracted, last);
    }
    // Neighbours may share a few samples, but not all of them twice over.
    if (subtracted > 2 * last_subtracted)
        throw InputError("{}: the zones from which its reference beat was subtracted overlap", fields.place());

    // Only bimodal compression needs these, and other files may end here.
    using Ends = std::array<uint32_t, 2>;
    for (size_t i = 0; i < beats && fields.left() >= sizeof(Ends); ++i) {
        const auto [first, last] = fields.next<Ends>();
        locations.protected_zones.push_back({first, last});
    }
    std::ranges::sort(locations.protected_zones, {}, &Zone::first);
    return locations;
}

std::vector<Stretch> bimodal_stretches(Zone lead, std::span<const Zone> protected_zones, int64_t decimation) {
    std::vector<Stretch> stretches;
    int64_t next = lead.first;
    for (const Zone& zone : protected_zones) {
        const Zone part{std::max(zone.first, next), std::min(zone.last, lead.last)};
        if (part.size() <= 0) continue;
        stretches.push_back({part.first - next, decimation});
        stretches.push_back({part.size(), 1});
        next = part.last + 1;
    }
    stretches.push_back({lead.last + 1 - next, decimation});
    return stretches;
}

std::vector<double> interpolate_stretches(std::span<const double> stored, std::span<const Stretch> stretches) {
    std::vector<double> values;
    for (const Stretch& stretch : stretches) {
        const std::span<const double> means = stored.first(stretch.stored());
        stored = stored.subspan(means.size());
        for (int64_t i = 0; i < stretch.samples; ++i) {
            // A mean belongs at the middle of its samples.
            const double place =
                std::max((static_cast<double>(i) + 0.5) / static_cast<double>(stretch.step) - 0.5, 0.0);
            const auto before = static_cast<size_t>(place);
            values.push_back(
                std::lerp(means[before], means[std::min(before + 1, means.size() - 1)], place - std::floor(place)));
        }
    }
    return values;
}

void add_reference_beat(std::span<double> residual, int64_t first, std::span<const double> reference,
                        const QrsLocations& locations) {
    for (const auto& [zone, fiducial] : locations.subtractions) {
        const int64_t beat_first = fiducial - (locations.reference_fiducial - 1);
        const int64_t end = std::min({zone.last + 1, first + std::ssize(residual), beat_first + std::ssize(reference)});
        for (int64_t sample = std::max({zone.first, first, beat_first}); sample < end; ++sample)
            residual[sample - first] += reference[sample - beat_first];
    }
}

}  // namespace tactus::scp
