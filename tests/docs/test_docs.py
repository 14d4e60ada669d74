"""The manual's commands work, and its links lead somewhere. `ctest -R docs. -V` says which commands were not run.

A walk-through is run as it stands, and a `text` block after a command is its expected output. On the other pages,
a missing input file is made from the simulated patient. An emulator stands in for a device on a serial port.
"""

import shutil
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from commands import ROOT, commands_on, wrong_usage_on
from pages import Page
from stand_ins import StandIns
from terminal import failures_on, reason_not_to_run

WALKTHROUGHS = [Page(path) for path in sorted(ROOT.glob("docs/walkthroughs/*.md"))]
REFERENCE = [Page(path) for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])]
PAGES = WALKTHROUGHS + REFERENCE


class Manual(unittest.TestCase):
    def assert_none(self, problems_by_page):
        if problems := [problem for problems in problems_by_page for problem in problems]:
            self.fail("\n" + "\n".join(problems))

    def assert_commands_succeed(self, pages, stand_in=None):
        self.assertTrue(pages)

        # Most of the time goes into waiting for sources that run in real time.
        with ThreadPoolExecutor(3) as pool:
            self.assert_none(pool.map(lambda page: failures_on(page, stand_in), pages))


class Text(Manual):
    def test_links_anchors_and_pictures_exist(self):
        self.assert_none(page.broken_links() for page in PAGES)

    def test_every_picture_is_shown(self):
        shown = {path for page in PAGES for _, _, path, _ in page.local_links()}
        self.assertEqual(set(ROOT.glob("docs/**/*.png")) - shown, set())

    def test_subcommands_and_options_exist(self):
        self.assert_none(map(wrong_usage_on, PAGES))


class Walkthroughs(Manual):
    def test_nothing_but_the_build_is_left_out(self):
        commands = [command for page in WALKTHROUGHS for command in commands_on(page)]
        self.assertEqual({command.text for command in commands if reason_not_to_run(command)}, {"./run build"})

    def test_commands_succeed(self):
        self.assert_commands_succeed(WALKTHROUGHS)


class Reference(Manual):
    def test_the_readme_has_commands_that_are_run(self):
        self.assertIn(None, map(reason_not_to_run, commands_on(Page(ROOT / "README.md"))))

    def test_commands_succeed(self):
        self.assert_commands_succeed(REFERENCE, self.enterContext(StandIns()))


class Checker(unittest.TestCase):
    """The tests above can fail."""

    def page(self, text):
        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "page.md"
        path.write_text(text)
        return Page(path)

    def lines_of(self, problems):
        return sorted(int(problem.split(":")[1]) for problem in problems)

    def test_commands_are_found_in_each_form_of_block(self):
        page = self.page(
            "# Title\n    one  # a comment\n\n```sh\ntwo \\\n  --more\n```\n\n~~~console\n$ three '#'\noutput\n~~~\n\n"
            "1. An item\n\n   ```bash\n   four\n   ```\n\n       five\n\n    and its text\n\n```python\nnone\n```\n"
        )
        self.assertEqual([one.text for one in commands_on(page)], ["one", "two --more", "three '#'", "four", "five"])

    def test_broken_links_are_found(self):
        page = self.page(
            "# `a:` b, c\n[good](#a-b-c) [good](page.md#a-b-c-1) `[code](none.md)` [far](https://example.org)\n"
            '[bad](#a)\n![bad](none.png)\n[bad]: none.md\n<img src="none.png">\n## a b c\n\n    # a\n'
        )
        self.assertEqual(self.lines_of(page.broken_links()), [3, 4, 5, 6])

    def test_wrong_usage_is_found_also_where_nothing_is_run(self):
        page = self.page(
            "    tactus-cli hrv RECORD [--every S] | sort --stable\n"
            "    tactus-cli beets RECORD\n"
            "    build/bin/tactus-cli hrv RECORD [--ever S]\n"
            "    xargs tactus-cli analyze --between-marks\n"
            "    ./run --sauce polar:ble/00:11:22:33:44:55\n"
            "    ./run tset\n"
            "Either `hrv --corected`\nor `tactus --bad`,\nbut not `hrv --corrected`.\n"
        )
        self.assertEqual(self.lines_of(wrong_usage_on(page)), [2, 3, 4, 5, 6, 7, 8])

    def test_failing_commands_and_wrong_output_are_found(self):
        page = self.page(
            '```sh\ntactus-cli --version\nexport PATH="$PWD/build/bin:$PATH"\ntactus-cli --version\n'
            "tactus-cli beats none.edf | head -1\ntactus none.edf\ntactus-cli monitor --source sim:none\n"
            "echo 100 ms\n```\n```text\n101 ms\n```\n```sh\necho 100 ms\n```\n```text\n110 ms\n```\n"
        )
        found = self.lines_of(failures_on(page, tell=lambda _: None))
        self.assertEqual(found, [2] * (not shutil.which("tactus-cli")) + [5, 6, 7, 14])

    def test_nothing_is_run_that_reaches_beyond_the_folder(self):
        page = self.page(
            "    sudo tactus-cli devices\n    tactus --station mqtts://broker.lan\n    tactus-cli devices --scan 10\n"
            "    tactus --source text:tcp/board.lan:23\n    cp a /etc/b\n    cat a > ~/b\n    rm a\n    ./run test\n"
        )
        self.assertEqual([command.text for command in commands_on(page) if not reason_not_to_run(command)], [])
