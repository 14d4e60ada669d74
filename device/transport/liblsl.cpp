#include "device/transport/liblsl.h"

#include <QDir>
#include <QFile>
#include <QLibrary>

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus::lsl {
namespace {

/// A library that the user names is the only one tried.
QStringList places() {
    if (const QString named = qEnvironmentVariable("TACTUS_LIBLSL"); !named.isEmpty()) return {named};
    QStringList found{qEnvironmentVariable("PYLSL_LIB"), "liblsl.so.2", "liblsl.so"};
    if (const QString conda = qEnvironmentVariable("CONDA_PREFIX"); !conda.isEmpty()) found << conda + "/lib/liblsl.so";
    found.removeAll("");
    return found;
}

/// liblsl logs each step to standard error. Only its settings can stop that, and a lab's own must not be overridden.
void silence(QLibrary& file) {
    const QStringList settings{qEnvironmentVariable("LSLAPICFG"), "lsl_api.cfg",
                               QDir::homePath() + "/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg"};
    if (std::ranges::any_of(settings, [](const QString& path) { return !path.isEmpty() && QFile::exists(path); }))
        return;
    if (const QFunctionPointer configure = file.resolve("lsl_set_config_content"))
        reinterpret_cast<void (*)(const char*)>(configure)("[log]\nlevel = -3\n");
}

Library bound_to(QLibrary& file) {
    Library api{};
    const auto bind = [&]<typename Function>(Function*& function, const char* name) {
        function = reinterpret_cast<Function*>(file.resolve(name));
        if (!function) throw InputError("{} is no liblsl: it has no {}", file.fileName().toStdString(), name);
    };
    bind(api.local_clock, "lsl_local_clock");
    bind(api.create_streaminfo, "lsl_create_streaminfo");
    bind(api.destroy_streaminfo, "lsl_destroy_streaminfo");
    bind(api.get_name, "lsl_get_name");
    bind(api.get_type, "lsl_get_type");
    bind(api.get_hostname, "lsl_get_hostname");
    bind(api.get_channel_count, "lsl_get_channel_count");
    bind(api.get_nominal_srate, "lsl_get_nominal_srate");
    bind(api.get_channel_format, "lsl_get_channel_format");
    bind(api.get_desc, "lsl_get_desc");
    bind(api.child, "lsl_child");
    bind(api.next_sibling_n, "lsl_next_sibling_n");
    bind(api.child_value_n, "lsl_child_value_n");
    bind(api.append_child, "lsl_append_child");
    bind(api.append_child_value, "lsl_append_child_value");
    bind(api.create_continuous_resolver, "lsl_create_continuous_resolver");
    bind(api.resolver_results, "lsl_resolver_results");
    bind(api.destroy_continuous_resolver, "lsl_destroy_continuous_resolver");
    bind(api.create_inlet, "lsl_create_inlet");
    bind(api.destroy_inlet, "lsl_destroy_inlet");
    bind(api.get_fullinfo, "lsl_get_fullinfo");
    bind(api.time_correction, "lsl_time_correction");
    bind(api.pull_sample_d, "lsl_pull_sample_d");
    bind(api.create_outlet, "lsl_create_outlet");
    bind(api.destroy_outlet, "lsl_destroy_outlet");
    bind(api.push_chunk_dtn, "lsl_push_chunk_dtn");
    bind(api.push_sample_strt, "lsl_push_sample_strt");
    silence(file);
    return api;
}

Library load() {
    const QStringList tried = places();
    for (const QString& place : tried) {
        if (QLibrary file(place); file.load()) return bound_to(file);
    }
    throw InputError(
        ErrorCause::not_found, {},
        fmt::format("Lab Streaming Layer needs liblsl, and {} could not be loaded", tried[0].toStdString()),
        "install it from github.com/sccn/liblsl or with 'pip install pylsl', and set TACTUS_LIBLSL to the "
        "path of liblsl.so if it is not in a system folder");
}

}  // namespace

const Library& library() {
    static const Library loaded = load();
    return loaded;
}

}  // namespace tactus::lsl
