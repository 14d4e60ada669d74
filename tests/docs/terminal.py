"""Runs a page's commands one after another, as a reader would, in a temporary copy of a built clone."""

import contextlib
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from commands import PROGRAMS, ROOT, call_in, commands_on, run_verbs

PATIENCE_S = 240
TOOLS = {"cat", "cd", "cp", "cut", "echo", "export", "grep", "head", "ls", "mkdir", "pdftotext", "sort", "tail", "wc"}
SERIAL_PORT = re.compile(r"([a-z0-9]+):(/dev/tty\w+)(\?[^\s'\"]*)?")
NUMBER = re.compile(r"(\d+(?:\.\d+)?)")

# What matches is never run. Its subcommand and options are still checked.
NOT_RUN = {
    "it needs a network or a radio": r"://|\b(ble|spp|tcp)/|lsl|--(web|tcp|scan|pair|publish|station)\b",
    "it needs a real or a remembered device": r"\bcalibrate\b|--source[ =]'?[^\s:]+( [A-Za-z][^\s:]*)*( |$)",
    "it has a placeholder": r"…|\.\.\.|<[\w-]+>|(?<![\w$-])(?!(PATH|II|III|MLII|ECG|PPG)\b)[A-Z]{2,}(?![\w-])",
    "it leaves its folder": r"(^|[\s=:'\">])(/(?!dev/tty|dev/null)|~|\.\.)|\$(?!PWD|PATH)|`",
    "it takes minutes": r"tactus-cli (fit|evaluate)\b",
}

# The window and the live commands run until they are stopped, so to be running after this long is success.
WINDOW_LIMIT_S = 2
LIMITS_S = {"monitor": 3, "emulate": 1, "record": 10}
LAUNCHER = """#!/bin/bash
((LIMIT_S)) || exec {program} "$@"
timeout --foreground --signal INT "$LIMIT_S" {program} "$@"
status=$?
exit $((status == 124 ? 0 : status))
"""


def reason_not_to_run(command):
    for words in command.stages():
        program, arguments = call_in(words[:1])[0], words[1:]
        if program == "./run" and arguments[:1] and arguments[0] in run_verbs():
            return "it builds or installs"
        if not program and words[0] not in TOOLS and not words[0].startswith("docs/walkthroughs/"):
            return "it is for another program"
    text = SERIAL_PORT.sub("node:port", command.text)
    if "/dev/tty" in text:
        return "it needs a serial port"
    return next((reason for reason, pattern in NOT_RUN.items() if re.search(pattern, text)), None)


def agrees(printed, shown):
    """Numbers may be 3% off, or 2 in their last digit, so that a refit of the models need not change the manual."""
    ours, theirs = NUMBER.split(printed.strip()), NUMBER.split(shown.strip())
    return ours[::2] == theirs[::2] and all(
        math.isclose(float(a), float(b), rel_tol=0.03, abs_tol=2 * 10 ** -len(b.partition(".")[2]) * ("." in b))
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )


def private_environment(home):
    no_bus = f"unix:path={home}/no-bus"
    return {name: value for name, value in os.environ.items() if not name.startswith("XDG_")} | {
        "HOME": str(home),
        "XDG_RUNTIME_DIR": str(home),
        "QT_QPA_PLATFORM": "offscreen",
        "DBUS_SYSTEM_BUS_ADDRESS": no_bus,
        "DBUS_SESSION_BUS_ADDRESS": no_bus,
    }


@contextlib.contextmanager
def emulated_port(device, env):
    command = [PROGRAMS / "tactus-cli", "emulate", device, "--lead", "II"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=env) as emulator:
        try:
            yield emulator.stdout.readline().strip()
        finally:
            emulator.kill()


class Terminal(contextlib.ExitStack):
    """`stand_in` makes the files that a page takes for granted. Without it, the page must also set the PATH."""

    def __init__(self, stand_in=None):
        super().__init__()
        self.stand_in = stand_in
        self.home = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.folder = self.home / "clone"
        shutil.copytree(ROOT / "docs/walkthroughs", self.folder / "docs/walkthroughs")
        programs = self.folder / "build/bin"
        programs.mkdir(parents=True)
        for name in ("tactus", "tactus-cli"):
            (programs / name).write_text(LAUNCHER.format(program=shlex.quote(str(PROGRAMS / name))))
            (programs / name).chmod(0o755)
        (self.folder / "run").write_text(f'#!/bin/sh\nexec {shlex.quote(str(programs / "tactus"))} "$@"\n')
        (self.folder / "run").chmod(0o755)
        self.env = private_environment(self.home)
        if stand_in:
            self.env["PATH"] = f"{programs}:{self.env['PATH']}"

    def emulate(self, source):
        """An emulator takes the place of the device on a serial port."""
        protocol, _, settings = source.groups("")
        device = ("node" if protocol == "auto" else protocol) + settings
        return f"{protocol}:{self.enter_context(emulated_port(device, self.env))}{settings}"

    def type(self, text, limit_s):
        """The folder and the environment hold for the next command. A pipe that `head` closes is no failure."""
        state = self.home / "state"
        script = f"""set -o pipefail
            export LIMIT_S={limit_s}
            {SERIAL_PORT.sub(self.emulate, text)}
            status=$?
            wait
            env -0 > {shlex.quote(str(state))}
            exit $((status == 141 ? 0 : status))"""
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(["bash", "-c", script], cwd=self.folder, env=self.env, process_group=0, **pipes) as shell:
            try:
                printed, messages = shell.communicate(timeout=PATIENCE_S)
            except subprocess.TimeoutExpired:
                os.killpg(shell.pid, signal.SIGKILL)
                return 1, "", "it did not end"
        if state.exists():
            self.env = dict(entry.split("=", 1) for entry in state.read_text().split("\0") if entry)
            self.folder = Path(self.env["PWD"])
        return shell.returncode, printed, messages

    def problem_with(self, command):
        # Optional parts are tried too, and of alternatives the first.
        text = re.sub(r"(?<=\w)(\|[a-z0-9]+)+", "", re.sub(r"[\[\]]", "", command.text))
        program, arguments = call_in(command.stages()[0])
        first = arguments[0] if arguments else ""
        is_window = program in ("tactus", "./run")

        # The window shows that a record is missing, and goes on.
        if is_window and re.fullmatch(r"\w[\w/-]*\.\w+", first):
            if not (self.folder / first).exists() and not self.provide(first, program):
                return f"{first} does not exist"
        while True:
            status, printed, messages = self.type(text, WINDOW_LIMIT_S if is_window else LIMITS_S.get(first, 0))
            missing = re.search(r"([^\s:]+): (?:cannot \w+: )?no such file", messages, re.IGNORECASE)
            if status == 0 or not missing or not self.provide(missing[1], first):
                break
        if status != 0:
            return f"exit status {status}: {messages.strip()}"
        lines, shown = printed.splitlines(), command.output
        if shown and not self.stand_in and (len(lines) != len(shown) or not all(map(agrees, lines, shown))):
            return f"the page shows other output than this:\n{printed}"
        return None

    def provide(self, name, reader):
        path = self.folder / name.replace("*", "1")
        if not self.stand_in or path.exists():
            return False
        path.parent.mkdir(parents=True, exist_ok=True)
        self.stand_in(path, reader)
        return path.exists()


def failures_on(page, stand_in=None, tell=sys.stdout.write):
    failures = []
    with Terminal(stand_in) as terminal:
        for command in commands_on(page):
            if not command.is_shell and not any(call_in(words)[0] for words in command.stages()):
                continue
            if reason := reason_not_to_run(command):
                tell(f"not run, since {reason}: {command.text}\n")
                continue
            tell(f"run: {command.text}\n")
            if problem := terminal.problem_with(command):
                failures.append(f"{command.place}: {command.text}\n    {problem}")
    return failures
