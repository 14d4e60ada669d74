"""Reads a page of the manual: its code, its links and its anchors."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

FENCE = re.compile(r"(`{3,}|~{3,})\s*([\w+-]*)[^`]*$")
LIST_ITEM = re.compile(r" *(?:[-*+]|\d+[.)]) +")
HEADING = re.compile(r"#{1,6} +(.*?)[ #]*$")
CODE_SPAN = re.compile(r"(`+)(.+?)\1")
LINKS = [
    re.compile(r"\]\(\s*<?([^\s()<>]+(?:\([^\s()]*\))?)>?(?:\s+\"[^\"]*\")?\s*\)"),
    re.compile(r"^\s*\[[^\]^]+\]:\s*<?([^\s>]+)"),
    re.compile(r"<(?:a|img)\s[^>]*?(?:href|src)=\"([^\"]+)\""),
]


@dataclass
class Block:
    language: str
    lines: list = field(default_factory=list)  # each with its number


class Page:
    def __init__(self, path):
        self.path = Path(path)
        self.blocks, self.prose = [], []
        fence, fence_depth, list_depth, is_indented, follows_blank = None, 0, 0, False, True
        for number, line in enumerate(self.path.read_text().expandtabs(4).splitlines(), 1):
            text = line.strip()
            depth = len(line) - len(line.lstrip())
            if fence:
                if text.startswith(fence) and not text.strip(fence[0]):
                    fence = None
                else:
                    self.blocks[-1].lines.append((number, line[min(depth, fence_depth) :]))
            elif not text:
                pass
            elif depth >= list_depth + 4 and (is_indented or follows_blank):
                if not is_indented:
                    self.blocks.append(Block(""))
                is_indented = True
                self.blocks[-1].lines.append((number, line[list_depth + 4 :]))
            else:
                is_indented = False
                if item := LIST_ITEM.match(line):
                    list_depth = item.end()
                elif follows_blank and depth < list_depth:
                    list_depth = depth
                if opening := FENCE.match(text):
                    fence, fence_depth = opening[1], depth
                    self.blocks.append(Block(opening[2].lower()))
                else:
                    self.prose.append((number, line))
            follows_blank = not text or bool(HEADING.match(text))

    def code_spans(self):
        for number, line in self.prose:
            for span in CODE_SPAN.finditer(line):
                yield number, span[2].strip().replace("\\|", "|")

    def links(self):
        for number, line in self.prose:
            for form in LINKS:
                for target in form.findall(CODE_SPAN.sub("code", line)):
                    yield number, target

    def anchors(self):
        """As GitHub makes them."""
        anchors = []
        for _, line in self.prose:
            anchors += re.findall(r"<a\s[^>]*?(?:id|name)=\"([^\"]+)\"", line)
            if heading := HEADING.match(line.strip()):
                title = re.sub(r"\]\([^)]*\)", "", heading[1]).lower()
                anchor = stem = re.sub(r"[^\w\- ]", "", title).replace(" ", "-")
                repeat = 0
                while anchor in anchors:
                    anchor = f"{stem}-{(repeat := repeat + 1)}"
                anchors.append(anchor)
        return anchors

    def local_links(self):
        for number, target in self.links():
            if not re.match(r"[a-z][a-z+]*:", target):
                name, _, anchor = unquote(target).partition("#")
                yield number, target, (self.path.parent / name if name else self.path).resolve(), anchor

    def broken_links(self):
        for number, target, path, anchor in self.local_links():
            if not path.exists():
                yield f"{self.path}:{number}: {target}: there is no such file"
            elif anchor and path.suffix == ".md" and anchor not in Page(path).anchors():
                yield f"{self.path}:{number}: {target}: there is no such heading"
            elif path.suffix == ".png" and not path.read_bytes().startswith(b"\x89PNG"):
                yield f"{self.path}:{number}: {target}: it is no PNG"
