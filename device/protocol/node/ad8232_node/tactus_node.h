// The node's side of the Tactus node protocol (docs/node.md), in C++11 with no heap and no standard library.
// Copy this one file next to your firmware.
#pragma once

#include <stdint.h>
#include <string.h>

namespace tactus_node {

const uint8_t frame_start = 0xA5;
const uint8_t header_size = 3;  // the start, the type and the payload's length
const uint8_t longest_payload = 128;
const uint8_t most_channels = 16;
const uint8_t samples_header_size = 8;
const uint8_t timed_samples_header_size = 12;
const uint8_t longest_name = 15;
const uint8_t fewest_bits = 6;
const uint8_t most_waiting_counts = 120;

/// The count to give while a lead is off.
const int16_t lead_off = -32767 - 1;

enum Type : uint8_t {
    ask_description = 'D',
    start = 'S',
    stop = 'X',
    poll = 'T',
    set_rate = 'R',
    set_format = 'F',
    be_master = 'M',
    host_time = 'Q',
    description = 'd',
    samples = 's',
    timed_samples = 'h',
    packed_samples = 'p',
    timed_packed_samples = 'k',
    poll_answer = 't',
    ask_time = 'q',
    exchange = 'o',
    battery = 'b',
};

struct ChannelInfo {
    const char* name;
    const char* unit;  // "mV" or "counts" for an ECG; "g" and "deg/s" for motion
    float counts_per_unit;
    int16_t zero_count;
};

/// CRC-16/CCITT-FALSE.
inline uint16_t checksum(const uint8_t* bytes, uint8_t count) {
    uint16_t crc = 0xFFFF;
    for (uint8_t i = 0; i < count; ++i) {
        crc = static_cast<uint16_t>(crc ^ static_cast<uint16_t>(bytes[i]) << 8);
        for (uint8_t bit = 0; bit < 8; ++bit) crc = static_cast<uint16_t>(crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0));
    }
    return crc;
}

/// A frame being written. Numbers are little-endian.
class Frame {
public:
    explicit Frame(Type type) : bytes_{frame_start, type, 0} {}

    Frame& add(uint32_t value, uint8_t width) {
        for (uint8_t i = 0; i < width; ++i) bytes_[header_size + bytes_[2]++] = static_cast<uint8_t>(value >> (8 * i));
        return *this;
    }

    Frame& add_text(const char* text) {
        for (uint8_t i = 0; i < longest_name && text[i] != 0; ++i) add(static_cast<uint8_t>(text[i]), 1);
        return add(0, 1);
    }

    uint8_t payload_size() const { return bytes_[2]; }

    /// Appends the checksum, and gives the size of bytes().
    uint8_t seal() {
        const uint8_t size = header_size + bytes_[2];
        const uint16_t crc = checksum(bytes_ + 1, size - 1);
        bytes_[size] = static_cast<uint8_t>(crc);
        bytes_[size + 1] = static_cast<uint8_t>(crc >> 8);
        return size + 2;
    }

    const uint8_t* bytes() const { return bytes_; }

private:
    uint8_t bytes_[header_size + longest_payload + 2];
};

/// Finds the sound frames in a stream. After a damaged one it looks again from the very next byte.
class FrameReader {
public:
    /// Call next() until it fails before adding another byte.
    void add(uint8_t byte) { bytes_[size_++] = byte; }

    bool next() {
        drop(taken_);
        for (taken_ = 0; size_ > 0; drop(1)) {
            if (bytes_[0] != frame_start) continue;
            if (size_ < header_size) return false;
            if (bytes_[2] > longest_payload) continue;
            const uint8_t end = header_size + bytes_[2];
            if (size_ < end + 2) return false;
            if (checksum(bytes_ + 1, end - 1) != number(bytes_[2], 2)) continue;
            taken_ = end + 2;
            return true;
        }
        return false;
    }

    uint8_t type() const { return bytes_[1]; }
    uint8_t payload_size() const { return bytes_[2]; }
    const uint8_t* payload() const { return bytes_ + header_size; }
    uint8_t held() const { return size_; }

    uint32_t number(uint8_t at, uint8_t width) const {
        uint32_t value = 0;
        while (width-- > 0) value = value << 8 | payload()[at + width];
        return value;
    }

private:
    void drop(uint8_t count) {
        size_ -= count;
        memmove(bytes_, bytes_ + count, size_);
    }

    uint8_t bytes_[header_size + longest_payload + 2] = {};
    uint8_t size_ = 0;
    uint8_t taken_ = 0;
};

/// The counts from one packed code to the next: four sizes to each doubling.
inline uint16_t step_of(uint8_t size) {
    return static_cast<uint16_t>((4UL + size % 4) << (size / 4 % 16) >> 2);
}

/// What is sent of each sample. Under 16 bits, each frame spreads its codes over just the range that its samples cover.
struct Format {
    uint8_t channels;
    uint8_t bits;

    bool is_packed() const { return bits < 16; }

    uint16_t body_size(uint8_t count) const {
        return static_cast<uint16_t>((is_packed() ? 2 + 3 * channels : 0) + (count * channels * bits + 7) / 8);
    }

    /// A frame waits for 40 ms at most. A packed one is for a slow link, so it waits for 250.
    uint8_t samples_a_frame(uint16_t rate_hz) const {
        const uint16_t by_time = is_packed() ? rate_hz / 4 : (rate_hz + 24U) / 25;
        const uint16_t by_room = (longest_payload - timed_samples_header_size - body_size(0)) * 8 / bits / channels;
        uint16_t count = most_waiting_counts / channels;
        if (by_room < count) count = by_room;
        if (by_time < count) count = by_time;
        return static_cast<uint8_t>(count > 0 ? count : 1);
    }

    void add_body(Frame& frame, const int16_t* counts, uint8_t count) const {
        if (is_packed()) return add_packed(frame, counts, count);
        for (uint8_t i = 0; i < count * channels; ++i) frame.add(static_cast<uint16_t>(counts[i]), 2);
    }

    void add_packed(Frame& frame, const int16_t* counts, uint8_t count) const {
        const uint8_t off_code = static_cast<uint8_t>((1U << bits) - 1);
        const uint8_t total = static_cast<uint8_t>(count * channels);
        int16_t lowest[most_channels] = {};
        uint16_t steps[most_channels] = {};
        frame.add(bits, 1).add(count, 1);
        for (uint8_t channel = 0; channel < channels; ++channel) {
            int32_t low = 32767;
            int32_t high = lead_off;
            for (uint8_t i = channel; i < total; i += channels) {
                if (counts[i] != lead_off && counts[i] < low) low = counts[i];
                if (counts[i] > high) high = counts[i];
            }
            uint8_t size = 0;
            while (static_cast<int32_t>(step_of(size)) * (off_code - 1) < high - low) ++size;
            lowest[channel] = static_cast<int16_t>(low);
            steps[channel] = step_of(size);
            frame.add(static_cast<uint16_t>(low), 2).add(size, 1);
        }
        uint32_t held = 0;
        uint8_t held_bits = 0;
        for (uint8_t i = 0; i < total; ++i) {
            const uint16_t step = steps[i % channels];
            const uint32_t above = static_cast<uint32_t>(static_cast<int32_t>(counts[i]) - lowest[i % channels]);
            held |= (counts[i] == lead_off ? off_code : (above + step / 2) / step) << held_bits;
            for (held_bits += bits; held_bits >= 8; held_bits -= 8, held >>= 8) frame.add(held, 1);
        }
        if (held_bits > 0) frame.add(held, 1);
    }
};

/// The master of SINTEF's peer synchronization, for a node that stamps its samples with the host's time. Both clocks
/// wrap, so only differences are taken as signed.
class Master {
public:
    /// ki is one over the divisor. With 0 it does nothing.
    explicit Master(uint8_t divisor = 0) : divisor_(divisor) {}

    bool is_on() const { return divisor_ > 0; }
    bool has_offset() const { return accepted_ == averaged_for_zero; }
    uint32_t host_us(uint32_t node_us) const { return node_us + offset_us_; }

    void add(uint32_t sent_us, uint32_t host_us, uint32_t received_us) {
        const uint32_t lead_us = host_us - sent_us;
        const int32_t step_us = static_cast<int32_t>(lead_us - previous_lead_us_);
        const bool is_steady = has_previous_ && step_us >= -largest_step_us && step_us <= largest_step_us;
        previous_lead_us_ = lead_us;
        has_previous_ = true;
        if (!is_steady) return;

        const uint32_t offset_us = lead_us - (received_us - sent_us) / 2;
        if (accepted_ == 0) offset_us_ = offset_us;
        const int32_t error_us = static_cast<int32_t>(offset_us - offset_us_);
        const int32_t clamped_us = error_us > largest_error_us    ? +largest_error_us
                                   : error_us < -largest_error_us ? -largest_error_us
                                                                  : error_us;
        if (!has_offset()) {
            offset_us_ += static_cast<uint32_t>(error_us / ++accepted_);
            return;
        }

        // Whole microseconds leave the sum at once, so that it cannot overflow however far the clocks part.
        error_sum_us_ += clamped_us;
        offset_us_ += static_cast<uint32_t>(error_sum_us_ / divisor_);
        error_sum_us_ %= divisor_;
        clamped_in_a_row_ = clamped_us == error_us ? 0 : clamped_in_a_row_ + 1;
        if (clamped_in_a_row_ > most_clamped_in_a_row) *this = Master(divisor_);
    }

private:
    static const int32_t largest_step_us = 25000;
    static const int32_t largest_error_us = 75000;
    static const uint8_t averaged_for_zero = 10;
    static const uint8_t most_clamped_in_a_row = 40;

    uint8_t divisor_;
    bool has_previous_ = false;
    uint8_t accepted_ = 0;
    uint8_t clamped_in_a_row_ = 0;
    uint32_t previous_lead_us_ = 0;
    uint32_t offset_us_ = 0;
    int32_t error_sum_us_ = 0;
};

/// Give it the bytes that arrive, and a sample whenever one is due. All times are one free-running microsecond clock.
class Node {
public:
    using Write = void (*)(const uint8_t* bytes, uint8_t count, void* context);

    /// `channels` must outlive the node. The host may ask for any rate up to `highest_rate_hz`.
    Node(const ChannelInfo* channels, uint8_t channel_count, uint16_t rate_hz, uint16_t highest_rate_hz, Write write,
         void* context = nullptr)
        : channels_(channels),
          channel_count_(channel_count),
          rate_hz_(rate_hz),
          highest_rate_hz_(highest_rate_hz),
          write_(write),
          context_(context),
          format_{channel_count, 16} {}

    void receive(uint8_t byte, uint32_t now_us) {
        reader_.add(byte);
        while (reader_.next()) obey(now_us);
    }

    /// Call this often, if the node is to be able to run the master.
    void keep_time(uint32_t now_us) {
        if (!master_.is_on() || now_us - asked_us_ < (awaits_time_ ? 1000000UL : 250000UL)) return;
        asked_us_ = now_us;
        awaits_time_ = true;
        send(Frame(ask_time).add(++asked_, 1));
    }

    bool sample_is_due(uint32_t now_us) const { return running_ && static_cast<int32_t>(now_us - due_us_) >= 0; }

    /// When the sample that is due should be taken.
    uint32_t due_us() const { return due_us_; }

    /// One count for each channel.
    void add_sample(const int16_t* counts) {
        if (waiting_ == 0) first_due_us_ = due_us_;
        for (uint8_t i = 0; i < format_.channels; ++i) counts_[waiting_ * format_.channels + i] = counts[i];
        ++next_sample_;

        // The remainder is carried, so that the rate is exact whatever it is.
        const uint32_t step = 1000000UL + carried_;
        due_us_ += step / rate_hz_;
        carried_ = static_cast<uint16_t>(step % rate_hz_);

        if (++waiting_ >= format_.samples_a_frame(rate_hz_)) send_samples();
    }

    void report_battery(uint8_t percent) { send(Frame(battery).add(percent, 1)); }

private:
    void send(Frame& frame) const { write_(frame.bytes(), frame.seal(), context_); }

    void send_samples() {
        const bool is_timed = master_.has_offset();
        Frame frame(format_.is_packed() ? (is_timed ? timed_packed_samples : packed_samples)
                                        : (is_timed ? timed_samples : samples));
        frame.add(next_sample_ - waiting_, 4).add(first_due_us_, 4);
        if (is_timed) frame.add(master_.host_us(first_due_us_), 4);
        format_.add_body(frame, counts_, waiting_);
        send(frame);
        waiting_ = 0;
    }

    /// A host that has heard nothing for a moment says its wishes again, so only a change stops the sampling.
    void change(uint16_t rate_hz, uint8_t channels, uint8_t bits) {
        if (channels == 0 || channels > channel_count_) channels = channel_count_;
        if (bits < fewest_bits || bits > 8) bits = 16;
        if (rate_hz == 0 || rate_hz > highest_rate_hz_) rate_hz = rate_hz_;
        if (rate_hz != rate_hz_ || channels != format_.channels || bits != format_.bits) running_ = false;
        rate_hz_ = rate_hz;
        format_ = Format{channels, bits};
    }

    void obey(uint32_t now_us) {
        const uint8_t type = reader_.type();
        if (type == poll && reader_.payload_size() == 1)
            send(Frame(poll_answer).add(reader_.number(0, 1), 1).add(now_us, 4));
        if (type == set_rate && reader_.payload_size() == 2)
            change(static_cast<uint16_t>(reader_.number(0, 2)), format_.channels, format_.bits);
        if (type == set_format && reader_.payload_size() == 2)
            change(rate_hz_, reader_.payload()[0], reader_.payload()[1]);
        if (type == stop) running_ = false;
        if (type == ask_description) describe();
        if (type == start && !running_) {
            running_ = true;
            due_us_ = now_us;
            waiting_ = 0;
        }
        if (type == stop) master_ = Master();
        if (type == be_master && reader_.payload_size() == 1) master_ = Master(reader_.payload()[0]);
        if (type == host_time && reader_.payload_size() == 5 && awaits_time_ && reader_.payload()[0] == asked_) {
            awaits_time_ = false;
            if (master_.is_on()) master_.add(asked_us_, reader_.number(1, 4), now_us);
            send(Frame(exchange).add(asked_us_, 4).add(reader_.number(1, 4), 4).add(now_us, 4));
        }
    }

    void describe() const {
        for (uint8_t i = 0; i < format_.channels; ++i) {
            uint32_t gain = 0;
            memcpy(&gain, &channels_[i].counts_per_unit, 4);
            Frame frame(description);
            frame.add(i, 1).add(format_.channels, 1).add(rate_hz_, 2).add(gain, 4);
            send(frame.add(static_cast<uint16_t>(channels_[i].zero_count), 2)
                     .add_text(channels_[i].name)
                     .add_text(channels_[i].unit));
        }
    }

    const ChannelInfo* channels_;
    uint8_t channel_count_;
    uint16_t rate_hz_;
    uint16_t highest_rate_hz_;
    Write write_;
    void* context_;
    Format format_;
    FrameReader reader_;
    int16_t counts_[most_waiting_counts] = {};
    uint32_t first_due_us_ = 0;
    bool running_ = false;
    uint32_t next_sample_ = 0;
    uint32_t due_us_ = 0;
    uint16_t carried_ = 0;
    uint8_t waiting_ = 0;
    Master master_;
    bool awaits_time_ = false;
    uint8_t asked_ = 0;
    uint32_t asked_us_ = 0;
};

}  // namespace tactus_node
