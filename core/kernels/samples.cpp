#include <array>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/samples.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
size_t unpack(const PackedCounts& /*counts*/, std::span<double> /*out*/) {
    return 0;
}
#else
/// Each round takes its counts from one load of 16 bytes, by a shuffle that is the same every time.
template <int Bits>
size_t unpack_bits(const PackedCounts& counts, std::span<double> out) {
    const hn::CappedTag<double, 4> doubles;
    const hn::Rebind<int32_t, decltype(doubles)> integers;
    const hn::Full128<uint8_t> bytes;
    constexpr int64_t round = hn::MaxLanes(doubles);

    const int64_t skipped = counts.first % 2;
    std::array<int32_t, round> sources{};
    std::array<int32_t, round> is_odd{};
    for (int64_t lane = 0; lane < round; ++lane) {
        const auto index = static_cast<int32_t>(skipped + lane * counts.step);
        is_odd[lane] = index % 2;
        const int32_t low = Bits == 16 ? 2 * index : index / 2 * 3 + index % 2 * 2;
        const int32_t high = Bits == 16 ? low + 1 : index / 2 * 3 + 1;
        if (std::max(low, high) >= 16) return 0;
        sources[lane] = low << 16 | high << 24;
    }
    const auto shuffle = hn::LoadU(integers, sources.data());
    const auto odd = hn::LoadU(integers, is_odd.data()) == hn::Set(integers, 1);
    const std::span<const unsigned char> packed = counts.bytes;
    const auto counts_at = [&](size_t at) HWY_ATTR {
        const auto words = hn::TableLookupBytes(hn::LoadU(bytes, &packed[at]), shuffle);
        const auto whole = hn::ShiftRight<16>(words);
        if constexpr (Bits == 16) return whole;
        const auto high = hn::ShiftRight<28>(hn::IfThenElse(odd, words, hn::ShiftLeft<4>(words)));
        return hn::Or(hn::ShiftLeft<8>(high), hn::And(whole, hn::Set(integers, 0xFF)));
    };
    const auto keep = [zero = counts.zero_count, gain = counts.counts_per_unit](auto whole, double* to) HWY_ATTR {
        const hn::Rebind<double, hn::DFromV<decltype(whole)> > tag;
        const auto values = hn::PromoteTo(tag, whole);
        hn::StoreU(hn::IfThenElse(values == hn::Set(tag, -(1 << (Bits - 1))),
                                  hn::Set(tag, std::numeric_limits<double>::quiet_NaN()),
                                  (values - hn::Set(tag, zero)) / hn::Set(tag, gain)),
                   tag, to);
    };
    const size_t advance = round * counts.step * Bits / 8;
    size_t at = (counts.first - skipped) * Bits / 8;
    size_t done = 0;
#if HWY_TARGET == HWY_AVX3
    // The division sets the pace, and takes no longer for two rounds than for one.
    for (; done + 2 * round <= out.size() && at + advance + 16 <= packed.size(); at += 2 * advance, done += 2 * round)
        keep(hn::Combine(hn::Twice<decltype(integers)>(), counts_at(at + advance), counts_at(at)), &out[done]);
#endif
    for (; done + round <= out.size() && at + 16 <= packed.size(); at += advance, done += round)
        keep(counts_at(at), &out[done]);
    return done;
}

size_t unpack(const PackedCounts& counts, std::span<double> out) {
    return counts.bits == 12 ? unpack_bits<12>(counts, out) : unpack_bits<16>(counts, out);
}
#endif

bool subtract_within(std::span<const double> in, double offset, float limit, float* out) {
    const hn::CappedTag<double, lanes> doubles;
    const hn::Rebind<float, decltype(doubles)> narrow;
    constexpr size_t round = hn::MaxLanes(doubles);
    auto within = hn::FirstN(narrow, round);
    size_t done = 0;
    for (; done + round <= in.size(); done += round) {
        const auto values = hn::DemoteTo(narrow, hn::LoadU(doubles, &in[done]) - hn::Set(doubles, offset));
        within = hn::And(within, hn::Abs(values) < hn::Set(narrow, limit));
        hn::StoreU(values, narrow, out + done);
    }
    for (; done < in.size(); ++done) {
        if (!(std::abs(in[done] - offset) < limit)) return false;
        out[done] = static_cast<float>(in[done] - offset);
    }
    return hn::AllTrue(narrow, within);
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tactus::kernels {

HWY_EXPORT(unpack);
size_t unpack(const PackedCounts& counts, std::span<double> out) {
    return HWY_DYNAMIC_DISPATCH(unpack)(counts, out);
}

HWY_EXPORT(subtract_within);
bool subtract_within(std::span<const double> in, double offset, float limit, float* out) {
    return HWY_DYNAMIC_DISPATCH(subtract_within)(in, offset, limit, out);
}

}  // namespace tactus::kernels
#endif
