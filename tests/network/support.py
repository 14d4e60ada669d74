"""Programs, a broker and certificates for the tests of a ward. Every server listens on loopback."""

import json
import os
import random
import socket
import subprocess
import tempfile
import threading
import time
import unittest
from pathlib import Path

CLI = os.environ["TACTUS_CLI"]
PATIENCE_S = 90


def eventually(condition, patience_s=PATIENCE_S):
    end_s = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < end_s, "it never happened"
        time.sleep(0.05)
    return value


def free_port():
    """Under the range that the system hands out, so that it is still free after a server's restart."""
    while True:
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port := random.randrange(20000, 32000)))
                return port
            except OSError:
                continue


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Program:
    """Keeps each line of its output, with when it came."""

    def __init__(self, *arguments, env=None):
        self.process = subprocess.Popen(
            list(map(str, arguments)), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=env
        )
        self.output, self.messages = [], []
        self.readers = [
            threading.Thread(target=self.read, args=pair)
            for pair in ((self.process.stdout, self.output), (self.process.stderr, self.messages))
        ]
        for reader in self.readers:
            reader.start()

    @staticmethod
    def read(pipe, lines):
        with pipe:
            for line in pipe:
                lines.append((time.monotonic(), line))

    def lines(self, **wanted):
        lines = [json.loads(text) | {"came_s": came_s} for came_s, text in list(self.output)]
        return [line for line in lines if wanted.items() <= line.items()]

    def wait_for(self, **wanted):
        try:
            return eventually(lambda: self.lines(**wanted))[0]
        except AssertionError:
            raise AssertionError(f"no line with {wanted}, in {self.output[-8:]} and {self.messages}") from None

    def changes(self, **wanted):
        return [(line["kind"], line["state"]) for line in self.lines(type="alarm", **wanted)]

    def end(self, number=9):
        self.process.send_signal(number)
        for reader in self.readers:
            reader.join()
        return self.process.wait()


class Ward(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder.chmod(0o755)  # mosquitto gives up root's rights
        no_bus = f"unix:path={self.folder}/no-bus"
        self.env = os.environ | {
            "XDG_CONFIG_HOME": str(self.folder),
            "DBUS_SYSTEM_BUS_ADDRESS": no_bus,
            "DBUS_SESSION_BUS_ADDRESS": no_bus,
        }
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"

    def start(self, *arguments, **variables):
        program = Program(*arguments, env=self.env | variables)
        self.addCleanup(program.end)
        return program

    def monitor(self, *arguments, **variables):
        return self.start(CLI, "monitor", *arguments, **variables)

    def run_cli(self, *arguments):
        return subprocess.run(
            [CLI, *map(str, arguments)], capture_output=True, text=True, env=self.env, timeout=PATIENCE_S
        )

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def broker(self, settings="allow_anonymous true"):
        broker = self.start(
            "/usr/sbin/mosquitto", "-c", self.write("broker.conf", f"listener {self.port} 127.0.0.1\n{settings}\n")
        )
        eventually(lambda: is_listening(self.port))
        return broker

    def subscriber(self, topic, *options):
        return self.start(
            "mosquitto_sub", "-h", "127.0.0.1", "-p", self.port, "-V", "5", "-q", "1", "-t", topic, *options
        )

    def publish(self, topic, message, *options):
        text = message if isinstance(message, str) else json.dumps(message)
        subprocess.run(
            [
                "mosquitto_pub",
                "-h",
                "127.0.0.1",
                "-p",
                str(self.port),
                "-V",
                "5",
                "-q",
                "1",
                "-t",
                topic,
                "-m",
                text,
                *options,
            ],
            check=True,
        )

    def certificate(self, name, address="127.0.0.1"):
        """It signs itself."""
        certificate, key = self.folder / f"{name}.crt", self.folder / f"{name}.key"
        subprocess.run(
            [
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "ec",
                "-pkeyopt",
                "ec_paramgen_curve:P-256",
                "-nodes",
                "-subj",
                f"/CN={name}",
                "-addext",
                f"subjectAltName=IP:{address}",
                "-out",
                certificate,
                "-keyout",
                key,
            ],
            check=True,
            capture_output=True,
        )
        key.chmod(0o644)
        return certificate, key
