#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "app/python/analysis.h"
#include "core/base/text.h"
#include "core/record/formats.h"
#include "core/record/intervals/beat_list.h"
#include "core/record/shared_record.h"
#include "core/record/text/titles.h"

namespace tactus::python {
namespace {

namespace nb = nanobind;

using Handle = std::unique_ptr<SharedRecord>;
using Texts = std::map<std::string, std::string>;
using Number = std::optional<double>;

std::string unit_named(const std::string& unit) {
    return text::voltage_unit(unit).value_or(unit);
}

Handle open_file(const std::filesystem::path& path, Number rate_hz, const std::string& time_column,
                 const std::string& time_unit, const Texts& units, const Texts& kinds) {
    OpenOptions options{.rate_hz = rate_hz, .time_column = time_column, .time_unit = time_unit};
    if (rate_hz) check_rate(*rate_hz);
    for (const auto& [channel, unit] : units) options.units[channel] = unit_named(unit);
    for (const auto& [channel, kind] : kinds) options.kinds[channel] = kind_named(kind);
    const nb::gil_scoped_release released;
    return std::make_unique<SharedRecord>(open_record(path, options));
}

Handle wrap_array(const Samples& samples, double rate_hz, const std::vector<std::string>& names,
                  const std::string& unit, const std::string& kind) {
    return std::make_unique<SharedRecord>(
        std::make_unique<ArrayRecord>(samples, channels_named(names, rate_hz, unit_named(unit), kind)));
}

Handle wrap_intervals(const nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>& rr_ms) {
    constexpr double shortest_ms = 20;
    std::vector<double> intervals_s(rr_ms.size());
    for (size_t i = 0; i < intervals_s.size(); ++i) {
        if (!(rr_ms(i) >= shortest_ms))
            throw InputError("rr_ms[{}] is {:g}; intervals are in milliseconds, and {:g} or more", i, rr_ms(i),
                             shortest_ms);
        intervals_s[i] = rr_ms(i) / 1000;
    }
    return std::make_unique<SharedRecord>(
        make_beat_list({.origin = "the intervals", .annotations = beats_after(intervals_s)}));
}

nb::list channels_of(const SharedRecord& record) {
    nb::list channels;
    for (size_t i = 0; const Channel& channel : record.info().channels)
        channels.append(nb::make_tuple(text_of(channel.name), text_of(channel.unit), channel.rate_hz,
                                       text_of(channel_kind_name(channel.kind())), record.info().samples[i++]));
    return channels;
}

nb::list remarks_of(const SharedRecord& record, bool are_guesses) {
    nb::list remarks;
    if (are_guesses) {
        for (const Guess& guess : record.info().guesses)
            remarks.append(text_of(fmt::format("{} {}, because {}", guess.what, guess.value, guess.reason)));
    } else {
        for (const std::string& warning : record.info().warnings) remarks.append(text_of(warning));
    }
    return remarks;
}

nb::object samples_of(SharedRecord& record, size_t channel, size_t first, size_t count) {
    std::vector<double> values(count);
    {
        const nb::gil_scoped_release released;
        record.read(channel, static_cast<int64_t>(first), values);
    }
    return array_of(std::move(values));
}

void bind_errors(nb::module_& module) {
    const auto add = [&](const char* name, const char* doc, PyObject* base) {
        const nb::object type =
            nb::steal(PyErr_NewExceptionWithDoc(fmt::format("tactus.{}", name).c_str(), doc, base, nullptr));
        module.attr(name) = type;
        return type.ptr();
    };
    add("InputWarning", "Something in the input was wrong, and has been worked around.", PyExc_UserWarning);
    nb::register_exception_translator(
        [](const std::exception_ptr& thrown, void* type) {
            try {
                std::rethrow_exception(thrown);
            } catch (const InputError& error) {
                PyErr_SetObject(static_cast<PyObject*>(type), text_of(error.what()).ptr());
            }
        },
        add("InputError", "Bad input. The message names the file and the cause.", PyExc_ValueError));
}

void bind_records(nb::module_& module) {
    nb::class_<SharedRecord>(module, "Handle")
        .def("origin", [](const SharedRecord& record) { return text_of(record.info().origin); })
        .def("duration_s", [](const SharedRecord& record) { return record.info().duration_s(); })
        .def("channels", channels_of)
        .def("remarks", remarks_of)
        .def("annotations", [](const SharedRecord& record) { return annotation_columns(own_annotations(record)); })
        .def("samples", samples_of);
    module.def("open_file", open_file, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg());
    module.def("wrap_array", wrap_array);
    module.def("wrap_intervals", wrap_intervals);
}

void bind_analyses(nb::module_& module) {
    const auto maybe = nb::arg().none();
    nb::class_<Request>(module, "Request")
        .def(nb::init<std::string, std::string, std::optional<size_t>>(), nb::arg(), nb::arg(), maybe);
    module.attr("USUAL_LAMBDA") = usual_detrending_lambda;
    module.def("beats", [](SharedRecord& record, const Request& request, bool waves) {
        return beats_of(record, request, waves);
    });
    module.def("events", [](SharedRecord& record, const Request& request) { return events_of(record, request); });
    module.def("resting", [](SharedRecord& record, double start_s) { return resting_of(record, start_s); });
    module.def(
        "hrv",
        [](SharedRecord& record, const Request& request, Number from_s, Number to_s, Number every_s, Number window_s,
           bool is_between_marks, bool corrects, Number lambda, std::optional<std::array<double, 4>> edges_hz) {
            StudyChoice choice{from_s, to_s, every_s, window_s, is_between_marks, corrects, lambda};
            if (edges_hz) choice.bands = {(*edges_hz)[0], (*edges_hz)[1], (*edges_hz)[2], (*edges_hz)[3]};
            return variability_of(record, request, choice);
        },
        nb::arg(), nb::arg(), maybe, maybe, maybe, maybe, nb::arg(), nb::arg(), maybe, maybe);
    nb::class_<Stream>(module, "Stream")
        .def("__init__",
             [](Stream* stream, double rate_hz, const std::vector<std::string>& names, const std::string& unit,
                const std::string& patient_type) {
                 new (stream) Stream(channels_named(names, rate_hz, unit_named(unit), "ecg"), patient_type);
             })
        .def("push", &Stream::push)
        .def("finish", &Stream::finish);
}

}  // namespace
}  // namespace tactus::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): the macro's own signature
    module.attr("__version__") = TACTUS_VERSION;
    tactus::python::bind_errors(module);
    tactus::python::bind_records(module);
    tactus::python::bind_analyses(module);
}
