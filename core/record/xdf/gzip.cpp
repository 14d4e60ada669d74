#include "core/record/xdf/gzip.h"

#include <zlib.h>

#include <memory>
#include <vector>

namespace tactus::xdf {

Unpacked gunzip(std::istream& packed, size_t most_bytes) {
    constexpr int gzip_window_bits = 16 + MAX_WBITS;
    constexpr uInt piece_bytes = 1 << 16;
    z_stream state{};
    if (inflateInit2(&state, gzip_window_bits) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&state, inflateEnd);
    std::vector<char> in(piece_bytes);
    std::vector<char> out(piece_bytes);
    Unpacked unpacked;
    while (unpacked.bytes.size() <= most_bytes) {
        if (state.avail_in == 0) {
            state.avail_in = static_cast<uInt>(packed.read(in.data(), piece_bytes).gcount());
            state.next_in = reinterpret_cast<Bytef*>(in.data());
        }
        state.avail_out = piece_bytes;
        state.next_out = reinterpret_cast<Bytef*>(out.data());
        const int status = inflate(&state, Z_NO_FLUSH);
        unpacked.bytes.append(out.data(), piece_bytes - state.avail_out);
        if (status != Z_OK && status != Z_STREAM_END) break;
        // Another member may follow.
        unpacked.is_whole = status == Z_STREAM_END;
        if (unpacked.is_whole) inflateReset(&state);
    }
    return unpacked;
}

}  // namespace tactus::xdf
