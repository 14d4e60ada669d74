#include <algorithm>

#include "core/base/input_error.h"
#include "core/record/files.h"
#include "core/record/scp/description.h"
#include "core/record/scp/high_compression.h"
#include "core/record/scp/huffman.h"
#include "core/record/scp/scp_format.h"

namespace tactus {
namespace {

using scp::SectionId;

/// A lead takes at most 64 KiB, and there are at most 255.
constexpr uintmax_t largest_scp_bytes = 32 << 20;

/// Of all leads together, since they are held in memory. A resting ECG has about 60,000.
constexpr int64_t most_scp_samples = 16'000'000;

/// A lead may be padded to an even length. More bytes after its last value mean that it is laid out otherwise.
constexpr size_t most_padding_bytes = 2;

struct LeadDefinition {
    scp::Zone samples;
    std::string name;
};

/// Section 3.
struct LeadTable {
    std::vector<LeadDefinition> leads;
    bool is_residual = false;  ///< the reference beat was subtracted
    int64_t first_sample = 0;
};

LeadTable read_lead_table(binary::ByteReader fields) {
    const int count = fields.next<uint8_t>();
    LeadTable table{.is_residual = (fields.next<uint8_t>() & 1) != 0, .first_sample = UINT32_MAX};
    if (count == 0) throw InputError("{}: lists no leads", fields.place());
    for (int number = 1; number <= count; ++number) {
        const auto [first, last] = fields.next<std::array<uint32_t, 2>>();
        if (last < first)
            throw InputError("{}: lead {} runs from sample {} to {}", fields.place(), number, first, last);
        const std::string name = scp::lead_name(fields.next<uint8_t>());
        table.leads.push_back({{first, last}, name.empty() ? fmt::format("ECG {}", number) : name});
        table.first_sample = std::min<int64_t>(table.first_sample, first);
    }
    int64_t total = 0;
    for (const LeadDefinition& lead : table.leads) total += lead.samples.last - table.first_sample + 1;
    if (total > most_scp_samples)
        throw InputError(ErrorCause::too_large, fields.place(),
                         fmt::format("promises {} samples; the limit is {}", total, most_scp_samples));
    return table;
}

/// Section 5 or 6.
struct CodedLeads {
    std::string_view place;
    int step_nv = 0;
    int interval_us = 0;
    int difference_order = 0;
    bool is_bimodal = false;
    std::vector<std::string_view> bytes;  ///< of each lead, as far as the file goes
};

CodedLeads read_coded_leads(binary::ByteReader fields, size_t leads) {
    CodedLeads coded{.place = fields.place()};
    coded.step_nv = fields.next<uint16_t>();
    coded.interval_us = fields.next<uint16_t>();
    coded.difference_order = fields.next<uint8_t>();
    coded.is_bimodal = fields.next<uint8_t>() != 0;
    if (coded.step_nv == 0 || coded.interval_us == 0)
        throw InputError("{}: gives {} nV a step and {} µs a sample", coded.place, coded.step_nv, coded.interval_us);
    if (coded.difference_order > 2)
        throw InputError("{}: SCP-ECG has no differences of order {}", coded.place, coded.difference_order);
    binary::ByteReader lengths(fields.take(2 * leads), coded.place);
    for (size_t i = 0; i < leads; ++i)
        coded.bytes.push_back(fields.take(std::min<size_t>(lengths.next<uint16_t>(), fields.left())));
    return coded;
}

/// The rhythm strip, put together from the sections that it is spread over.
class RhythmStrip {
public:
    RhythmStrip(const scp::Sections& sections, const LeadTable& table)
        : table_(table),
          huffman_(sections),
          rhythm_(read_coded_leads(sections.open(SectionId::rhythm), table.leads.size())) {
        // Version 3 dropped bimodal compression, so its flag cannot mean that there.
        if (rhythm_.is_bimodal && sections.version() >= 30)
            throw InputError("{}: has a coding of SCP-ECG 3 that Tactus cannot read", rhythm_.place);
        if (!table.is_residual && !rhythm_.is_bimodal) return;
        locations_ = scp::read_qrs_locations(sections);
        reference_ = read_coded_leads(sections.open(SectionId::reference_beat), table.leads.size());
        const int full_us = reference_->interval_us;
        if (rhythm_.is_bimodal ? rhythm_.interval_us % full_us != 0 : rhythm_.interval_us != full_us)
            throw InputError("{}: Tactus cannot undo {} with {} µs a sample here and {} µs in the reference beat",
                             rhythm_.place, rhythm_.is_bimodal ? "bimodal compression" : "reference-beat subtraction",
                             rhythm_.interval_us, full_us);
        if (table.is_residual && !locations_.subtractions.empty() && locations_.reference_ms == 0)
            throw InputError("{}: the reference beat that was subtracted has no length", reference_->place);
    }

    double rate_hz() const { return 1e6 / (reference_ ? reference_->interval_us : rhythm_.interval_us); }
    int decimation() const { return reference_ ? rhythm_.interval_us / reference_->interval_us : 1; }

    /// The finer of the two, where the reference beat is added.
    int step_nv() const {
        return table_.is_residual ? std::min(rhythm_.step_nv, reference_->step_nv) : rhythm_.step_nv;
    }

    /// In nV, from the lead's own first sample on, and as far as it can be decoded.
    std::vector<double> lead_nv(size_t lead) const {
        const scp::Zone samples = table_.leads[lead].samples;
        std::vector<double> values = decimation() > 1 ? bimodal_nv(lead) : decode(rhythm_, lead, samples.size()).values;
        if (table_.is_residual) scp::add_reference_beat(values, samples.first, reference_nv(lead), locations_);
        return values;
    }

private:
    struct Voltages {
        std::vector<double> values;
        size_t bytes_left;
    };

    Voltages decode(const CodedLeads& coded, size_t lead, int64_t count) const {
        auto [counts, bytes_left] = huffman_.decode(coded.bytes[lead], count);
        scp::add_up_differences(counts, coded.difference_order);
        std::vector<double> values(counts.begin(), counts.end());
        for (double& value : values) value *= coded.step_nv;
        return {std::move(values), bytes_left};
    }

    std::vector<double> reference_nv(size_t lead) const {
        const int64_t count = locations_.reference_ms * 1000 / reference_->interval_us;
        // The length in whole ms may hide a last sample, and may promise one that is not there.
        std::vector<double> values = decode(*reference_, lead, count + 1).values;
        if (std::ssize(values) < count - 1)
            throw InputError("{}: the reference beat of lead {} has {} of its {} samples", reference_->place,
                             table_.leads[lead].name, values.size(), count);
        return values;
    }

    /// One value too many or too few would move every later beat, so the count must fit.
    std::vector<double> bimodal_nv(size_t lead) const {
        const std::vector<scp::Stretch> stretches =
            scp::bimodal_stretches(table_.leads[lead].samples, locations_.protected_zones, decimation());
        int64_t stored = 0;
        for (const scp::Stretch& stretch : stretches) stored += stretch.stored();
        const auto [values, bytes_left] = decode(rhythm_, lead, stored);
        if (std::ssize(values) < stored || bytes_left > most_padding_bytes)
            throw InputError("{}: the bimodal compression of lead {} does not fit the protected zones of section 4",
                             rhythm_.place, table_.leads[lead].name);
        return scp::interpolate_stretches(values, stretches);
    }

    const LeadTable& table_;
    scp::HuffmanTables huffman_;
    CodedLeads rhythm_;
    std::optional<CodedLeads> reference_;
    scp::QrsLocations locations_;
};

}  // namespace

/// Early files lack the word, and are known by a first pointer that points to its own section.
Match match_scp(std::string_view opening_bytes, std::string_view /*extension*/) {
    using namespace std::string_view_literals;
    if (opening_bytes.size() < 32 || opening_bytes.substr(8, 2) != "\0\0"sv) return Match::no;
    const bool points_to_itself = opening_bytes.substr(22, 2) == "\0\0"sv &&
                                  opening_bytes.substr(24, 4) == opening_bytes.substr(10, 4) &&
                                  opening_bytes.substr(28, 4) == "\7\0\0\0"sv;
    return opening_bytes.substr(16, 6) == "SCPECG" || points_to_itself ? Match::surely : Match::no;
}

std::unique_ptr<Record> open_scp(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    const std::string bytes = read_whole_file(path, largest_scp_bytes);
    RecordInfo info{.origin = path.string(), .files = {path}};
    const scp::Sections sections(bytes, info);
    if (!sections.has(SectionId::rhythm)) {
        throw InputError(sections.has(SectionId::long_term_rhythm) ? ErrorCause::too_new : ErrorCause::no_samples,
                         info.origin,
                         sections.has(SectionId::long_term_rhythm)
                             ? "holds the long-term ECG of SCP-ECG 3 (section 12), which Tactus cannot read"
                             : "holds no rhythm strip (section 6)");
    }
    const LeadTable table = read_lead_table(sections.open(SectionId::leads));
    const RhythmStrip strip(sections, table);
    scp::read_description(sections, info);
    if (strip.decimation() > 1)
        info.warnings.push_back(fmt::format("{}: bimodal compression kept only {:g} samples a second between beats",
                                            info.origin, strip.rate_hz() / strip.decimation()));

    std::vector<std::vector<double>> values;
    bool has_samples = false;
    for (const LeadDefinition& lead : table.leads) {
        const std::vector<double> own_nv = strip.lead_nv(values.size());
        has_samples |= !own_nv.empty();
        if (std::ssize(own_nv) < lead.samples.size())
            info.warnings.push_back(fmt::format("{}: lead {} has {} of its {} samples", info.origin, lead.name,
                                                own_nv.size(), lead.samples.size()));
        const Channel& channel = info.channels.emplace_back(
            Channel{lead.name, "mV", strip.rate_hz(), 1e6 / strip.step_nv(), 0, ChannelKind::ecg});
        // Leads that were recorded in turn begin late.
        std::vector<double>& row = values.emplace_back(lead.samples.first - table.first_sample, missing_sample);
        for (const double nv : own_nv) row.push_back(channel.to_physical(nv / strip.step_nv()));
        row.resize(lead.samples.last - table.first_sample + 1, missing_sample);
    }
    if (!has_samples) throw InputError(ErrorCause::no_samples, info.origin, "section 6 holds no samples");
    return std::make_unique<MemoryRecord>(std::move(info), std::move(values));
}

}  // namespace tactus
