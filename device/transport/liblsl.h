// The part of liblsl's C interface that Tactus uses, loaded when it is first needed.
#pragma once

#include <cstdint>
#include <memory>

namespace tactus::lsl {

struct StreamInfo;
struct Inlet;
struct Outlet;
struct Resolver;
struct Element;

/// liblsl's own numbers.
inline constexpr int32_t double_format = 2;
inline constexpr int32_t string_format = 3;
inline constexpr int32_t timeout_error = -1;

/// Each member is the function of that name with `lsl_` before it.
struct Library {
    double (*local_clock)();

    StreamInfo* (*create_streaminfo)(const char* name, const char* type, int32_t channels, double rate_hz,
                                     int32_t format, const char* source_id);
    void (*destroy_streaminfo)(StreamInfo*);
    const char* (*get_name)(StreamInfo*);
    const char* (*get_type)(StreamInfo*);
    const char* (*get_hostname)(StreamInfo*);
    int32_t (*get_channel_count)(StreamInfo*);
    double (*get_nominal_srate)(StreamInfo*);
    int32_t (*get_channel_format)(StreamInfo*);
    Element* (*get_desc)(StreamInfo*);

    Element* (*child)(Element*, const char* name);
    Element* (*next_sibling_n)(Element*, const char* name);
    const char* (*child_value_n)(Element*, const char* name);
    Element* (*append_child)(Element*, const char* name);
    Element* (*append_child_value)(Element*, const char* name, const char* value);

    Resolver* (*create_continuous_resolver)(double forget_after_s);
    int32_t (*resolver_results)(Resolver*, StreamInfo** found, uint32_t room);
    void (*destroy_continuous_resolver)(Resolver*);

    Inlet* (*create_inlet)(StreamInfo*, int32_t buffered_s, int32_t longest_chunk, int32_t recovers);
    void (*destroy_inlet)(Inlet*);
    StreamInfo* (*get_fullinfo)(Inlet*, double timeout_s, int32_t* error);
    double (*time_correction)(Inlet*, double timeout_s, int32_t* error);
    double (*pull_sample_d)(Inlet*, double* values, int32_t count, double timeout_s, int32_t* error);

    Outlet* (*create_outlet)(StreamInfo*, int32_t chunk, int32_t buffered_s);
    void (*destroy_outlet)(Outlet*);
    int32_t (*push_chunk_dtn)(Outlet*, const double* values, unsigned long count, const double* stamps_s);
    int32_t (*push_sample_strt)(Outlet*, const char** texts, double stamp_s);
};

/// Throws InputError, which says how to get it, if liblsl is not installed.
const Library& library();

template <typename Thing>
using Owned = std::unique_ptr<Thing, void (*)(Thing*)>;

}  // namespace tactus::lsl
