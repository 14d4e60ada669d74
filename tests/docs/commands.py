"""Finds the commands on a page, and checks their subcommands and options against --help."""

import functools
import os
import re
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

PROGRAMS = Path(os.environ["TACTUS_CLI"]).resolve().parent
ROOT = Path(__file__).resolve().parents[2]
SHELLS = {"sh", "bash", "shell", "console"}
OPTION = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")


@dataclass
class Command:
    place: str
    text: str
    is_shell: bool  # a block with no language may also hold output or a file
    output: list | None = None  # from a `text` block that comes next

    def stages(self):
        """The words of each program's call, without redirections."""
        lexer = shlex.shlex(self.text, posix=True, punctuation_chars=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        stages = [[]]
        try:
            for word in lexer:
                if word in ("<", ">", ">>", ">&"):
                    next(lexer, None)
                elif word and not word.strip("|&;()"):
                    stages.append([])
                else:
                    stages[-1].append(word)
        except ValueError:
            return [self.text.split()]
        return [words for words in stages if words]


def without_comment(text):
    return re.sub(r"""('[^']*'|"[^"]*")|(?:^|\s)#.*""", lambda found: found[1] or "", text).strip()


def commands_on(page):
    commands = []
    for block in page.blocks:
        if block.language == "text" and commands and commands[-1].output is None:
            commands[-1].output = [line for _, line in block.lines]
        if block.language and block.language not in SHELLS:
            continue
        has_prompts = any(line.startswith("$ ") for _, line in block.lines)
        lines = iter(block.lines)
        for number, line in lines:
            while line.endswith("\\"):
                line = line[:-1] + next(lines, (0, ""))[1].strip()
            if line.startswith("$ ") == has_prompts and (text := without_comment(line.removeprefix("$ "))):
                commands.append(Command(f"{page.path}:{number}", text, block.language in SHELLS))
    return commands


@functools.cache
def help_of(program, *subcommand):
    command = [PROGRAMS / program, *subcommand, "--help"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def subcommands():
    return re.findall(r"^  ([a-z][\w-]*)", help_of("tactus-cli").partition("Subcommands:")[2], re.MULTILINE)


def options_of(*call):
    """Only those that begin a line, since one option's help may mention another program's."""
    return set(re.findall(r"^ {1,4}(?:-\w, ?)?(--[\w-]+)", help_of(*call), re.MULTILINE))


def run_verbs():
    return re.findall(r"^ {4}([a-z-]+)\)", (ROOT / "run").read_text(), re.MULTILINE)


def call_in(words):
    """Which of Tactus's programs these words start, also through sudo, xargs or the like; and its arguments."""
    for i, word in enumerate(words):
        rest = words[i + 1 :]
        if re.fullmatch(r"(.*/)?tactus-cli", word) and words[0] not in ("man", "apt", "apt-get"):
            return "tactus-cli", rest
        if re.fullmatch(r"(.*/bin/)?tactus", word) and all("=" in before for before in words[:i]):
            return "tactus", rest
        if word == "./run":
            return "./run", rest
    return None, []


def usage_problems(words):
    program, arguments = call_in(words)
    first = arguments[0] if arguments else ""
    is_verb = re.fullmatch(r"[a-z][a-z-]*", first)
    if program is None or (program == "./run" and first in run_verbs()):
        return []
    if program == "./run":
        if is_verb:
            return [f"./run has no {first}"]
        program = "tactus"
    if program == "tactus-cli" and is_verb and first not in subcommands():
        return [f"tactus-cli has no command {first}"]
    call = [program, first] if program == "tactus-cli" and is_verb else [program]
    used = [option for word in arguments for option in OPTION.findall(word)]
    return [f"{' '.join(call)} has no option {option}" for option in used if option not in options_of(*call)]


def wrong_usage_on(page):
    """Of its code blocks, and of the commands within its sentences and tables, such as `hrv --corrected`."""
    commands = commands_on(page)
    for number, text in page.code_spans():
        is_short_form = text.partition(" ")[0] in subcommands()
        commands.append(Command(f"{page.path}:{number}", f"tactus-cli {text}" if is_short_form else text, False))
    return [
        f"{one.place}: {problem}" for one in commands for words in one.stages() for problem in usage_problems(words)
    ]
