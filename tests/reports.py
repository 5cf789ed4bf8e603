"""What the tests of reports share: results of every kind, and the programs that read a report."""

import base64
import os
import shutil
import subprocess
from decimal import Decimal
from functools import cache
from html.parser import HTMLParser

import pytest

import exactnc
from exactnc import Scenario, load, solve

AWKWARD_STATES = [
    "<script>document.title=1</script>",
    '</text></svg><img src="x">',
    r"\input{absent} $a_b^c$ %#&~",
    "|ψ₊⟩ 量子 é",
    "a\x00\x1b[31m\n\u202eb\ud800",
]
AWKWARD_EFFECTS = ["x" * 450 + "1" + "x" * 450, "x" * 450 + "2" + "x" * 450, "שלום", r"@0 p(@1 \mid @2)", "[*]{{7*7}}"]


def awkward():
    states = [[1, 0], [0, 1], [1, 1], [1, -1], [1, "1i"]]
    effects = [[2, 1], [1, -2], [1, 2], [2, -1], [3, "1i"]]
    return Scenario.quantum(
        dict(zip(AWKWARD_STATES, states, strict=True)),
        dict(zip(AWKWARD_EFFECTS, effects, strict=True)),
        title="</title><h1>" + AWKWARD_STATES[2] + "}",
        description="\n\n".join(AWKWARD_STATES + AWKWARD_EFFECTS),
    )


def marked_up():
    """Its names are short and printable, so the inequality comes as one display."""
    states = dict(zip(["$a", r"\end{x}", "%b", "<i>"], [[1, 0], [0, 1], [1, 1], [1, -1]], strict=True))
    return Scenario.quantum(states, {"&#}": [2, 1], "\\\\": [2, -1]}, description="量子" * 100 + ' "a" b-c')


def blurred_boxworld(half):
    """Classical exactly when `half` is at most 1/4."""
    states = [[1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1]]
    return Scenario.gpt(states, [["1/2", half, half], ["1/2", half, -half]], [1, 0, 0])


KINDS = {
    "classical": lambda: solve(load("example1")),
    "rational": lambda: solve(load("example3-rational")),
    "root": lambda: solve(load("example3")),
    "cosines": lambda: solve(load("gpt-polygon(n=7)")),
    "borderline": lambda: solve(blurred_boxworld(Decimal("0.250001"))),
    "never": lambda: solve(load("useless-noise")),
    "below": lambda: solve(load("example3"), at="1/5", check=False),
    "above": lambda: solve(load("example3"), at="1/2"),
    "quotient": lambda: solve(load("example2"), quotient=True),
    "as-given": lambda: solve(load("boxworld-no-complements", as_given=True)),
    "moved": lambda: solve(Scenario.quantum([[1, 0], [0, 1], [1, 1], [1, -1]], [[1, "cos(1)"], [1, "-cos(1)"]])),
    "table": lambda: solve(Scenario.table([[1, 1], [1, 0], [0, 1], [0, 0]])),
    "cube": lambda: solve(load("boxworld(n=3)")),
    "sphere": lambda: solve(load("qubit-stabilizer")),
    "peres": lambda: solve(load("peres24")),
    "one": lambda: solve(Scenario.gpt([[1]], [[1]], [1])),
    "bit": lambda: solve(Scenario.gpt([[1, 0], [0, 1]], [[1, 0]], [1, 1])),
    "zero": lambda: solve(Scenario.gpt([[0, 0]], [[0, 0]], [1, 0], as_given=True)),
    "large": lambda: solve(load("random(states=210, effects=30)")),
    "long": lambda: solve(load("random(dimension=3, states=12, effects=12)")),
    "marked-up": lambda: solve(marked_up()),
    "awkward": lambda: solve(awkward()),
}


@cache
def result(kind) -> exactnc.Result:
    return KINDS[kind]()


def written(kind, folder):
    path = folder / f"{kind}.html"
    result(kind).report(path)
    return path


def program(*names):
    """Its path. Without it a test is skipped, but not where every test must run."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{names[0]} is not installed")
    return found


def compiled(path):
    """The log of pdflatex, which must have made a PDF of that file."""
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace", timeout=300)
    assert done.returncode == 0, done.stdout[-2000:]
    assert path.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    return path.with_suffix(".log").read_text(errors="replace")


class Page(HTMLParser):
    """A page's text and elements, read with no browser."""

    def __init__(self, source):
        super().__init__()
        self.elements, self.styles, self._texts, self._in_style = [], "", [], False
        self.feed(source)
        self.text = " ".join("".join(self._texts).split())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._in_style = tag == "style"

    def handle_data(self, data):
        if self._in_style:
            self.styles += data
        else:
            self._texts.append(data)

    def handle_endtag(self, tag):
        self._in_style = False

    def all(self, name):
        return [attributes for tag, attributes in self.elements if tag == name]

    def downloads(self):
        links = [link for link in self.all("a") if "download" in link]
        return {link["download"]: base64.b64decode(link["href"].partition(",")[2]) for link in links}
