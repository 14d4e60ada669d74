#include "app/python/tables.h"

#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>

#include "core/analysis/variability_table.h"

namespace tactus::python {
namespace {

namespace nb = nanobind;

template <typename Row>
nb::object numbers(std::span<const Row> rows, const auto& value_of) {
    std::vector<double> values;
    values.reserve(rows.size());
    for (const Row& row : rows) values.push_back(std::optional<double>(std::invoke(value_of, row)).value_or(NAN));
    return array_of(std::move(values));
}

template <typename Row>
nb::list texts(std::span<const Row> rows, const auto& value_of) {
    nb::list values;
    for (const Row& row : rows) values.append(text_of(std::invoke(value_of, row)));
    return values;
}

}  // namespace

nb::object array_of(std::vector<double> values) {
    auto kept = std::make_unique<std::vector<double>>(std::move(values));
    const std::span<double> data = *kept;
    const nb::capsule owner(kept.release(),
                            [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
    return nb::cast(nb::ndarray<nb::numpy, double, nb::ndim<1>>(data.data(), {data.size()}, owner));
}

nb::object text_of(std::string_view text) {
    return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

void BeatColumns::add(std::span<const Beat> beats) {
    for (const Beat& beat : beats) {
        const size_t row = times_s_.size();
        times_s_.push_back(beat.time_s);
        labels_ += beat.label;

        // Without waves most columns are empty, and are filled in one go at the end.
        auto* column = values_.begin();
        for (const double value : beat_values(beat)) {
            if (!std::isnan(value)) {
                if (column->size() < row) column->resize(row, NAN);
                column->push_back(value);
            }
            ++column;
        }
    }
}

nb::dict BeatColumns::take() {
    for (std::vector<double>& column : values_) column.resize(times_s_.size(), NAN);
    nb::dict table;
    table["time_s"] = array_of(std::move(times_s_));
    table["label"] = nb::bytes(labels_.data(), labels_.size());
    for (size_t i = 0; i < values_.size(); ++i) table[beat_columns()[i].name.c_str()] = array_of(std::move(values_[i]));
    return table;
}

nb::dict event_columns(std::span<const Event> events) {
    nb::dict table;
    table["start_s"] = numbers(events, &Event::start_s);
    table["end_s"] = numbers(events, &Event::end_s);
    table["kind"] = texts(events, [](const Event& event) { return event_name(event.kind); });
    return table;
}

nb::dict annotation_columns(std::span<const Annotation> annotations) {
    nb::dict table;
    table["time_s"] = numbers(annotations, &Annotation::time_s);
    table["duration_s"] = numbers(annotations, &Annotation::duration_s);
    table["symbol"] = texts(annotations, [](const Annotation& one) { return std::string(1, one.symbol); });
    table["text"] = texts(annotations, &Annotation::text);
    return table;
}

nb::dict variability_table(std::string_view record, std::span<const SegmentVariability> rows) {
    nb::dict table;
    table["record"] = texts(rows, [&](const SegmentVariability& /*row*/) { return record; });
    table["segment"] = texts(rows, [](const SegmentVariability& row) { return row.segment.name; });
    for (const VariabilityColumn& column : variability_columns())
        table[text_of(column.name)] = numbers(rows, column.value);
    table["breathing_from"] = texts(rows, breathing_source);
    table["warning"] = texts(rows, &SegmentVariability::warning);
    return table;
}

nb::dict resting_result(std::string_view record, const resting::RestingEcg& ecg) {
    nb::list names;
    nb::list statements;
    const auto add_statement = [&](const resting::Finding& finding) {
        nb::dict statement;
        statement["name"] = text_of(finding.name);
        statement["text"] = text_of(finding.text);
        statement["because"] = text_of(finding.because);
        statements.append(statement);
    };
    add_statement(ecg.rhythm);
    for (const resting::Finding& finding : ecg.findings) {
        names.append(text_of(finding.name));
        add_statement(finding);
    }
    nb::dict leads;
    for (size_t place = 0; place < lead::count; ++place) {
        if (!ecg.measurements.leads[place]) continue;
        nb::dict amplitudes;
        for (const auto& [name, value] : ecg.measurements.leads[place]->named()) amplitudes[name] = nb::cast(value);
        amplitudes["derived"] = nb::cast(ecg.leads.is_derived[place]);
        leads[text_of(lead_names[place])] = amplitudes;
    }
    nb::dict result;
    result["record"] = text_of(record);
    result["start_s"] = nb::cast(ecg.leads.start_s);
    result["rhythm"] = text_of(ecg.rhythm.name);
    result["findings"] = names;
    for (const auto& [name, value] : ecg.measurements.named()) result[name] = nb::cast(value);
    result["leads"] = leads;
    result["statements"] = statements;
    return result;
}

}  // namespace tactus::python
