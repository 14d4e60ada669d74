// Looks up the elements of a DICOM data set. An absent element reads as an empty one.
#pragma once

#include "core/record/dicom/data_set.h"
#include "core/record/record.h"

namespace tactus::dicom {

/// The samples stay in memory as they are in the file. A day of twelve leads at 500 Hz fits.
inline constexpr int64_t largest_file_bytes = int64_t{2} << 30;

/// Loads the module. Throws InputError about `origin` if that is absent.
const Codec& codec(std::string_view origin);

const Element& element(const DataSet& data, Tag tag);
std::string text(const DataSet& data, Tag tag);
std::vector<double> numbers(const DataSet& data, Tag tag);
std::optional<double> number(const DataSet& data, Tag tag);

/// The first item of a sequence, such as a code.
const DataSet& first_item(const DataSet& data, Tag tag);

/// What an annotation needs to know of a multiplex group.
struct GroupTiming {
    bool is_rhythm = false;
    double start_s = 0;
    double rate_hz = 0;
};

/// Beats and statements about the rhythm strips. Measurements and the bounds of waves are left out.
std::vector<Annotation> read_annotations(const DataSet& data, std::span<const GroupTiming> groups,
                                         const std::optional<StartTime>& start);

}  // namespace tactus::dicom
