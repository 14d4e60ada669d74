#include "app/window/window_arguments.h"

#include <QCommandLineParser>

#include <fmt/format.h>

#include "core/base/text.h"
#include "device/acquisition/capture_files.h"
#include "device/bed/limit_text.h"
#include "device/network/lsl_sender.h"

namespace tactus {
namespace {

using cli::Argument;
using cli::UsageError;

constexpr const char* opening = R"(Tactus, an open heart monitor. Not a certified medical device.

Usage: tactus [RECORD] [--bed NAME] [--source SOURCE]... [OPTION]...

With no --source, the devices last open are opened, or else sim:normal. Several --bed make a ward.

  RECORD               A record to review
)";

QString option_name(const Argument& argument) {
    return QString::fromStdString(argument.name.substr(2));
}

void take(const Argument& argument, const std::string& text) {
    if (!argument.choices.empty() && std::ranges::count(argument.choices, text) == 0)
        throw UsageError(
            fmt::format("{}: '{}' is not one of {}", argument.name, excerpt(text), fmt::join(argument.choices, ", ")));
    if (const auto* each = std::get_if<Argument::Each>(&argument.value)) return (*each)(text);
    if (auto* const* words = std::get_if<std::string*>(&argument.value)) {
        **words = text;
        return;
    }
    const std::optional<double> number = *std::get<std::optional<double>*>(argument.value) = parse_number(text);
    if (!number || *number < argument.range->lowest || *number > argument.range->highest)
        throw UsageError(fmt::format("{}: '{}' is not a number from {} to {}", argument.name, excerpt(text),
                                     argument.range->lowest, argument.range->highest));
}

/// In the order given, which tells whose a bed's options are. Gives the other words.
QStringList parse(const QStringList& words, const std::vector<Argument>& arguments) {
    QCommandLineParser parser;
    for (const Argument& argument : arguments)
        parser.addOption(QCommandLineOption(option_name(argument), {},
                                            std::holds_alternative<bool*>(argument.value) ? "" : "VALUE"));
    if (!parser.parse(words)) throw UsageError(parser.errorText().toStdString() + " (see --help)");
    std::map<QString, qsizetype> taken;
    for (const QString& name : parser.optionNames()) {
        const Argument& argument = *std::ranges::find(arguments, name, option_name);
        if (auto* const* flag = std::get_if<bool*>(&argument.value)) {
            **flag = true;
        } else {
            take(argument, parser.values(name).at(taken[name]++).toStdString());
        }
    }
    return parser.positionalArguments();
}

}  // namespace

WindowArguments::WindowArguments(const QStringList& words) {
    cli::BedArguments bed_arguments;
    cli::NetworkArguments network_arguments;
    bool wants_help = false;
    std::string demo;
    std::vector<Argument> arguments = bed_arguments.arguments();
    std::ranges::find(arguments, "--out", &Argument::name)->help =
        "Record the bed from the start, into this .tactus file";
    arguments.insert(
        arguments.end(),
        {{"--recordings", "Where the Record button writes (default: Tactus in your documents)", &recordings},
         {"--capture", CaptureFiles::help, &capture},
         {"--lsl", LslSender::help, &sends_lsl},
         {.name = "--demo",
          .help = "'nodes': three emulated nodes with different clocks and links, and the Clocks page",
          .value = &demo,
          .choices = {"nodes"}}});
    std::ranges::copy(network_arguments.arguments(), std::back_inserter(arguments));
    arguments.insert(arguments.end(), {{"--version", "Print the version", &wants_version},
                                       {"--help", "Print this", &wants_help},
                                       {"--h", "", &wants_help}});
    const QStringList records = parse(words, arguments);
    if (wants_help) {
        help = opening;
        for (const Argument& argument : arguments)
            help += argument.help.empty() ? "" : fmt::format("  {:20} {}\n", argument.name, argument.help);
        help += '\n' + describe_limits() + '\n' + describe_protocols();
    }
    if (wants_help || wants_version) return;

    if (records.size() > 1) throw UsageError("one record can be reviewed at a time");
    record = records.value(0);
    is_demo = !demo.empty();
    may_replace = bed_arguments.may_replace();
    if (!network_arguments.is_station() || !bed_arguments.is_empty()) beds = bed_arguments.plans(false);
    network = network_arguments.plan(beds);
    if (is_demo && (beds.size() != 1 || !beds[0].sources.empty()))
        throw UsageError("the one demo is '--demo nodes', and it takes no source");
    if (beds.size() != 1 && !record.isEmpty())
        throw UsageError("a record is reviewed in a window of its own, and not in a ward's");
    if (beds.empty() && (sends_lsl || !capture.empty()))
        throw UsageError("a --station has no devices for --lsl or --capture");
    if (std::ranges::any_of(beds, [](const cli::BedPlan& bed) { return bed.output && !bed.output->is_recording(); }))
        throw UsageError("the window's --out must end in .tactus; Review exports other formats");
}

}  // namespace tactus
