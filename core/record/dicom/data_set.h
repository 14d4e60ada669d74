// A DICOM data set as plain values, and the module that decodes and encodes it with DCMTK.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace tactus::dicom {

/// The group in the upper half, and the element in the lower.
enum class Tag : uint32_t {
    character_set = 0x0008'0005,
    sop_class = 0x0008'0016,
    sop_instance = 0x0008'0018,
    study_date = 0x0008'0020,
    content_date = 0x0008'0023,
    acquisition_time = 0x0008'002A,
    study_time = 0x0008'0030,
    content_time = 0x0008'0033,
    accession_number = 0x0008'0050,
    modality = 0x0008'0060,
    manufacturer = 0x0008'0070,
    referring_physician = 0x0008'0090,
    code_value = 0x0008'0100,
    coding_scheme = 0x0008'0102,
    code_meaning = 0x0008'0104,
    study_description = 0x0008'1030,
    operator_name = 0x0008'1070,
    model_name = 0x0008'1090,
    patient_name = 0x0010'0010,
    patient_id = 0x0010'0020,
    birth_date = 0x0010'0030,
    sex = 0x0010'0040,
    patient_comments = 0x0010'4000,
    group_time_offset = 0x0018'1068,
    study_instance = 0x0020'000D,
    series_instance = 0x0020'000E,
    study_id = 0x0020'0010,
    series_number = 0x0020'0011,
    instance_number = 0x0020'0013,
    originality = 0x003A'0004,
    channel_count = 0x003A'0005,
    sample_count = 0x003A'0010,
    sampling_frequency = 0x003A'001A,
    group_label = 0x003A'0020,
    channel_definitions = 0x003A'0200,
    channel_label = 0x003A'0203,
    channel_source = 0x003A'0208,
    sensitivity = 0x003A'0210,
    sensitivity_units = 0x003A'0211,
    sensitivity_correction = 0x003A'0212,
    baseline = 0x003A'0213,
    sample_skew = 0x003A'0215,
    channel_offset = 0x003A'0218,
    bits_stored = 0x003A'021A,
    acquisition_context = 0x0040'0555,
    concept_name = 0x0040'A043,
    referenced_channels = 0x0040'A0B0,
    temporal_range_type = 0x0040'A130,
    referenced_samples = 0x0040'A132,
    referenced_offsets = 0x0040'A138,
    referenced_times = 0x0040'A13A,
    concept_code = 0x0040'A168,
    annotation_group = 0x0040'A180,
    numeric_value = 0x0040'A30A,
    annotations = 0x0040'B020,
    text_value = 0x0070'0006,
    waveforms = 0x5400'0100,
    bits_allocated = 0x5400'1004,
    sample_interpretation = 0x5400'1006,
    padding_value = 0x5400'100A,
    waveform_data = 0x5400'1010
};

struct Element;
using DataSet = std::vector<Element>;

struct Element {
    Tag tag{};

    /// UTF-8, with numbers spelt out and backslashes between values. Bytes, least significant first, for samples.
    std::string value;
    std::vector<DataSet> items;  ///< of a sequence
};

constexpr bool holds_samples(Tag tag) {
    return tag == Tag::waveform_data || tag == Tag::padding_value;
}

/// Both throw std::runtime_error with the cause.
struct Codec {
    DataSet (*read)(const char* path);

    /// In explicit little endian. It empties the samples as it goes, to save memory.
    void (*write)(DataSet& data, const std::function<void(std::string_view)>& sink);
};

/// Change the number, here and in the module, with the layout of the types above.
inline constexpr const char* codec_symbol = "tactus_dicom_codec_1";

}  // namespace tactus::dicom
