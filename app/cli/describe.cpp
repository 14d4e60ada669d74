#include <fmt/format.h>

#include "app/cli/command.h"

namespace tactus::cli {
namespace {

bool is_option(const Argument& argument) {
    return argument.name.starts_with("--");
}

bool is_flag(const Argument& argument) {
    return std::holds_alternative<bool*>(argument.value);
}

bool is_repeated(const Argument& argument) {
    return std::holds_alternative<std::vector<std::string>*>(argument.value) ||
           std::holds_alternative<Argument::Each>(argument.value);
}

bool takes_number(const Argument& argument) {
    return std::holds_alternative<size_t*>(argument.value) ||
           std::holds_alternative<std::optional<double>*>(argument.value);
}

std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char letter : text) {
        escaped += letter == '\\' ? "\\e" : letter == '-' ? "\\-" : letter == '\n' ? "\n\\&" : std::string(1, letter);
    }
    return escaped;
}

std::string value_name(const Argument& argument) {
    if (!argument.choices.empty()) return fmt::format(" {}", fmt::join(argument.choices, " | "));
    return !is_option(argument) || is_flag(argument) ? "" : takes_number(argument) ? " N" : " TEXT";
}

void print_manual(const std::vector<Command>& commands) {
    fmt::print(R"(.\" -*- coding: UTF-8 -*-
.TH TACTUS\-CLI 1 "" Tactus
.SH NAME
tactus\-cli \- analyse, convert and record ECGs without a display
.SH SYNOPSIS
.B tactus\-cli
.I COMMAND
.RI [ ARGUMENT ]...
.SH DESCRIPTION
Results go to standard output, messages and progress to standard error.
Times are seconds from the record's start. Tactus is not a certified medical device.
.SH COMMANDS
)");
    for (const Command& command : commands) {
        fmt::print(".SS {}\n{}.\n", command.name, roff(command.help));
        for (const Argument& argument : command.arguments) {
            fmt::print(".TP\n\\fB{}\\fR{}{}\n{}.\n", roff(argument.name), roff(value_name(argument)),
                       is_repeated(argument) ? "..." : "", roff(argument.help));
        }
    }
    fmt::print(R"(.SH EXIT STATUS
0 for success, 1 for bad input or a failed device, and 2 for wrong usage.
.SH SEE ALSO
.BR tactus (1),
and the manual in
.IR share/doc/tactus .
)");
}

/// Sets `offered` to what may come next. It stays empty where that is a file. Bash and zsh read it alike.
void print_next_words(const std::vector<Command>& commands) {
    std::string shared_options;
    for (const Argument& argument : std::ranges::find(commands, "monitor", &Command::name)->arguments)
        shared_options += argument.name == "--seconds" ? "" : argument.name + ' ';
    fmt::print(R"(_tactus_next() {{
    case "$1 $2 $3" in
        'tactus '*' --demo') offered=nodes ;;
        'tactus '*) [[ $4 != -* ]] || offered='{}--recordings --demo --help --version' ;;
)",
               shared_options);
    std::vector<std::string> names;
    for (const Command& command : commands) {
        names.push_back(command.name);
        std::string options;
        for (const Argument& argument : command.arguments) {
            if (is_option(argument)) options += argument.name + ' ';
            if (argument.choices.empty()) continue;
            fmt::print("        'tactus-cli {} {}') offered='{}' ;;\n", command.name,
                       is_option(argument) ? argument.name : command.name, fmt::join(argument.choices, " "));
        }
        fmt::print("        'tactus-cli {} '*) [[ $4 != -* ]] || offered='{}--help' ;;\n", command.name, options);
    }
    fmt::print("        'tactus-cli  '*) offered='{} --help --version' ;;\n    esac\n}}\n", fmt::join(names, " "));
}

void print_bash(const std::vector<Command>& commands) {
    print_next_words(commands);
    fmt::print(R"(_tactus() {{
    local offered= command=
    ((COMP_CWORD < 2)) || command=${{COMP_WORDS[1]}}
    _tactus_next "${{1##*/}}" "$command" "$3" "$2"
    mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$2")
}}
complete -o default -F _tactus tactus tactus-cli
)");
}

void print_zsh(const std::vector<Command>& commands) {
    fmt::print("#compdef tactus tactus-cli\n");
    print_next_words(commands);
    fmt::print(R"(local offered= command=
((CURRENT < 3)) || command=$words[2]
_tactus_next "$service" "$command" "$words[CURRENT-1]" "$PREFIX"
if [[ -n $offered ]]; then compadd -- $=offered; else _files; fi
)");
}

}  // namespace

Command describe_command(const std::vector<Command>& commands) {
    const auto form = std::make_shared<std::string>();
    return {"describe",
            "These commands as a manual page, or as completions for a shell",
            {{.name = "FORM",
              .help = "What to write",
              .value = form.get(),
              .required = true,
              .choices = {"man", "bash", "zsh"}}},
            [form, &commands] {
                (*form == "man" ? print_manual : *form == "bash" ? print_bash : print_zsh)(commands);
                return 0;
            }};
}

}  // namespace tactus::cli
