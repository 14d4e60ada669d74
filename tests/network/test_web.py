"""The web page, in headless Chromium and over bare sockets."""

import json
import signal
import socket
import ssl
import time
import urllib.parse
import urllib.request

from support import PATIENCE_S, Ward, eventually, free_port, is_listening

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}

INK = """const canvas = document.querySelectorAll('.heart')[arguments[0]];
const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
return pixels.reduce((sum, value, i) => i % 4 === 1 && value > 200 ? sum + i : sum, 0);"""


class Browser:
    """Chromium, through WebDriver. It can look no name up."""

    def __init__(self, test, size="1280,720"):
        port = free_port()
        test.start("chromedriver", f"--port={port}", HOME=str(test.folder))
        eventually(lambda: is_listening(port))
        self.base = f"http://127.0.0.1:{port}/session"
        options = [
            "--headless=new",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            f"--window-size={size}",
        ]
        wishes = {"acceptInsecureCerts": True, "goog:chromeOptions": {"args": options}}
        self.base += "/" + self.ask("", {"capabilities": {"alwaysMatch": wishes}})["sessionId"]
        test.addCleanup(self.ask, "", method="DELETE")

    def ask(self, path, body=None, method=None):
        request = urllib.request.Request(
            self.base + path, None if body is None else json.dumps(body).encode(), method=method
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=PATIENCE_S) as answer:
            return json.load(answer)["value"]

    def run(self, script, *arguments):
        return self.ask("/execute/sync", {"script": script, "args": list(arguments)})

    def texts(self, selector):
        return self.run(
            "return [...document.querySelectorAll(arguments[0])].filter(e => e.offsetParent).map(e => e.innerText)",
            selector,
        )


class Page(Ward):
    def test_a_trace_an_alarm_and_then_dashes(self):
        browser = Browser(self)
        name = "<img src=x onerror=alert(1)>"
        server = self.monitor(
            "--bed",
            "left",
            "--source",
            "sim:normal?bpm=65&breathing=0&ppg=on",
            "--subject",
            "S-17",
            "--bed",
            name,
            "--source",
            "sim:normal?then=asystole&at=8",
            "--web",
            0,
        )
        browser.ask("/url", {"url": server.wait_for(type="web")["url"]})
        self.assertEqual(server.lines()[0]["type"], "web")
        eventually(lambda: browser.texts(".rate")[:1] == ["65"])
        self.assertEqual(browser.texts(".name"), ["left", name])
        before = eventually(lambda: browser.run(INK, 0))
        eventually(lambda: browser.run(INK, 0) not in (0, before))
        eventually(lambda: browser.texts("#banner") == [f"{name} !!! Asystole"])
        self.assertEqual(browser.texts('.bed[data-priority="high"] .alarms'), ["!!! Asystole"])
        self.assertNotIn("S-17", browser.texts("main")[0])
        self.assertEqual(
            browser.run("return performance.getEntriesByType('resource').length + document.images.length"), 0
        )

        browser.run("document.querySelector('.bed').click()")
        eventually(lambda: len(browser.texts(".bed")) == 1 and len(browser.texts("canvas")) == 2)
        server.process.send_signal(signal.SIGSTOP)
        eventually(lambda: browser.texts(".rate") == ["---"])
        server.process.send_signal(signal.SIGCONT)
        eventually(lambda: browser.texts(".rate") != ["---"] and browser.run(INK, 0))
        browser.run("document.querySelector('#back').click()")
        server.end()
        eventually(lambda: "No news from Tactus" in browser.texts("#banner")[0])
        self.assertEqual(browser.texts(".rate"), ["---", "---"])
        self.assertEqual(browser.run(INK, 0), 0)
        self.assertIn("!!! Asystole (state unknown)", browser.texts(".alarms")[-1])

    def test_a_station_over_tls_with_subjects(self):
        browser = Browser(self)
        self.broker()
        certificate, key = self.certificate("web")
        station = self.monitor(
            "--station", self.url, "--web", 0, "--web-cert", certificate, "--web-key", key, "--show-subjects"
        )
        bed = self.monitor(
            "--bed",
            "a",
            "--source",
            "sim:normal?bpm=65&breathing=0",
            "--subject",
            "S-17",
            "--publish",
            self.url,
            "--show-subjects",
        )
        url = station.wait_for(type="web")["url"]
        trust = ssl.create_default_context(cafile=certificate)
        with urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=trust)
        ).open(url) as page:
            self.assertIn("default-src 'none'", page.headers["Content-Security-Policy"])
        browser.ask("/url", {"url": url})
        eventually(lambda: browser.texts(".rate") == ["65"] and browser.run(INK, 0))
        self.assertEqual(browser.texts(".subject"), ["S-17"])
        bed.end()
        eventually(lambda: "a ! Link lost" in browser.texts("#banner")[0])
        self.assertEqual((browser.texts(".rate"), browser.run(INK, 0)), (["---"], 0))


class Gate(Ward):
    def setUp(self):
        super().setUp()
        self.server = self.monitor("--source", "sim:normal", "--subject", "S-17", "--web", 0)
        self.address = urllib.parse.urlsplit(self.server.wait_for(type="web")["url"])

    def connect(self):
        return self.enterContext(socket.create_connection(("127.0.0.1", self.address.port), PATIENCE_S))

    def ask(self, target, headers=None, method="GET"):
        link = self.connect()
        fields = "".join(
            f"{name}: {value}\r\n" for name, value in ({"Host": self.address.netloc} | (headers or {})).items()
        )
        link.sendall(f"{method} {target} HTTP/1.1\r\n{fields}\r\n".encode())
        return link

    @staticmethod
    def rest_of(link):
        with link.makefile("rb") as stream:
            return stream.read()

    def test_without_the_token_there_is_nothing(self):
        token = "?" + self.address.query
        self.assertEqual(self.address.hostname, "127.0.0.1")
        for request in (
            ("/",),
            ("/?token=",),
            ("/" + token[:-1],),
            ("/" + token + "0",),
            ("/live", UPGRADE),
            ("/" + token, {"Host": "ward.example"}),
            ("/" + token, {"Host": "192.0.2.1"}),
            ("/live" + token, UPGRADE | {"Origin": "http://ward.example"}),
            ("/live" + token, UPGRADE | {"Origin": "null"}),
            ("/" + token, {}, "POST"),
            ("/" + token, {"Padding": "x" * 9000}),
        ):
            answer = self.rest_of(self.ask(*request))
            self.assertTrue(answer.startswith(b"HTTP/1.1 403") and answer.endswith(b"\r\n\r\n"), request)
        link = self.ask("/" + token)
        self.assertTrue(link.recv(100).startswith(b"HTTP/1.1 200"))
        link.sendall(f"GET / HTTP/1.1\r\nHost: {self.address.netloc}\r\n\r\n".encode())
        self.assertEqual(self.rest_of(link).count(b"</html>"), 1)
        with socket.socket() as other:
            self.assertNotEqual(other.connect_ex(("127.0.0.2", self.address.port)), 0)
        taken = self.run_cli("monitor", "--source", "sim:normal", "--web", self.address.port)
        self.assertEqual(taken.returncode, 1)
        self.assertIn(f"cannot listen on port {self.address.port}", taken.stderr)

    def test_browsers_come_and_go(self):
        for batch in range(15):
            links = [self.ask("/live?" + self.address.query, UPGRADE) for _ in range(10)]
            self.ask("/live?" + self.address.query, UPGRADE | {"Sec-WebSocket-Version": "x"}).close()
            for link in links:
                with link, link.makefile("rb") as stream:
                    self.assertTrue(any(b'"type":"readings"' in line for line in stream), batch)
        self.assertEqual(self.server.end(signal.SIGTERM), 0)

    def test_dead_clients_are_dropped_and_keep_nobody_out(self):
        silent = [self.connect() for _ in range(300)]
        dead = self.ask("/live?" + self.address.query, UPGRADE | {"Origin": "http://" + self.address.netloc})
        for link in silent:
            self.assertEqual(self.rest_of(link), b"")
        time.sleep(2)
        news = self.rest_of(dead)
        self.assertTrue(news.startswith(b"HTTP/1.1 101"))
        self.assertIn(b'"type":"waveform"', news)
        self.assertNotIn(b"S-17", news)
        self.assertTrue(self.ask("/?" + self.address.query).recv(100).startswith(b"HTTP/1.1 200"))
        self.assertEqual(self.server.changes(), [])
        self.assertEqual(self.server.end(signal.SIGTERM), 0)
