#include "core/review/analysis_bytes.h"

#include <cstring>

namespace tactus::review {
namespace {

template <typename Value, typename Type>
concept OfType = std::same_as<std::remove_const_t<Value>, Type>;

/// A number, or an array of whole ones. A struct is not copied whole, since its padding holds stray memory.
template <typename Value>
concept Plain = std::is_floating_point_v<Value> || std::has_unique_object_representations_v<Value>;

// Members are bound by place, so that a new one does not compile until it is either stored or left out on purpose.

void for_members(OfType<CompactBeat> auto& beat, auto& visit) {
    auto& [time_s, shape, st_level, mark_ticks, channel, label, follows_one, is_paced, is_reviewed, doubt] = beat;
    visit(time_s, shape, st_level, mark_ticks, channel, label, follows_one, is_paced, is_reviewed, doubt);
}

void for_members(OfType<Event> auto& event, auto& visit) {
    auto& [kind, start_s, end_s, decided_s] = event;
    visit(kind, start_s, end_s, decided_s);
}

void for_members(OfType<Interpretation> auto& analysis, auto& visit) {
    auto& [beats, events, notes, blocked_p_s, false_beats, duration_s, start, patient_type, leads, quality_seconds,
           has_rhythms, reading] = analysis;
    visit(beats, events, blocked_p_s, false_beats, duration_s, patient_type, leads, quality_seconds, has_rhythms);
}

class Packer {
public:
    void operator()(const auto&... values) { (pack(values), ...); }

    std::string bytes;

private:
    template <typename Value>
    void pack(const Value& value) {
        if constexpr (Plain<Value>) {
            bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
        } else {
            for_members(value, *this);
        }
    }

    void pack(const std::optional<double>& value) { (*this)(value.has_value(), value.value_or(0)); }

    template <typename Value>
    void pack(const std::vector<Value>& values) {
        pack(values.size());
        for (const Value& value : values) pack(value);
    }
};

class Unpacker {
public:
    explicit Unpacker(std::string_view bytes) : left_(bytes) {}

    void operator()(auto&... values) { (unpack(values), ...); }
    bool has_fitted() const { return !is_short_ && left_.empty(); }

private:
    template <typename Value>
    void unpack(Value& value) {
        if constexpr (Plain<Value>) {
            is_short_ |= left_.size() < sizeof value;
            if (is_short_) return;
            std::memcpy(&value, left_.data(), sizeof value);
            left_.remove_prefix(sizeof value);
        } else {
            for_members(value, *this);
        }
    }

    void unpack(std::optional<double>& value) {
        bool is_there = false;
        (*this)(is_there, value.emplace());
        if (!is_there) value.reset();
    }

    template <typename Value>
    void unpack(std::vector<Value>& values) {
        size_t count = 0;
        unpack(count);
        is_short_ |= count > left_.size();
        values.resize(is_short_ ? 0 : count);
        for (Value& value : values) unpack(value);
    }

    std::string_view left_;
    bool is_short_ = false;
};

}  // namespace

std::string pack_analysis(const Interpretation& analysis) {
    Packer pack;
    pack.bytes.reserve(analysis.beats.size() * sizeof(CompactBeat));
    pack(analysis);
    return std::move(pack.bytes);
}

std::optional<Interpretation> unpack_analysis(std::string_view bytes) {
    Interpretation analysis;
    Unpacker unpack(bytes);
    unpack(analysis);
    return unpack.has_fitted() ? std::optional(std::move(analysis)) : std::nullopt;
}

}  // namespace tactus::review
