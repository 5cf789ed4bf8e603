"""Sets a report as LaTeX, for pdflatex with the base packages alone. The file is ASCII, and reads no other file."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import assert_never

from exactnc._version import __version__
from exactnc.showing.report import blocks as b
from exactnc.showing.report.tex_pictures import picture, prose

_PAGE_ROWS, _LINE_LETTERS = 36, 88
"""Of a table, in its small type."""


def document(report: b.Report) -> str:
    preamble = (files("exactnc.showing.report") / "templates" / "preamble.tex").read_text("ascii")
    parts = [f"% {b.SIGNATURE}, version {__version__}. Compile it with pdflatex.\n{preamble}\\begin{{document}}"]
    parts += [rf"\reporttitle{{{prose(report.title)}}}", *_blocks(report.opening)]
    for section in report.sections:
        parts += [rf"\section*{{{prose(section.heading)}}}", *_blocks(section.blocks)]
    return "\n\n".join([*parts, "\\end{document}\n"])


def _blocks(blocks: Sequence[b.Block]) -> Iterator[str]:
    for block in blocks:
        yield from _block(block)


def _block(block: b.Block) -> Iterator[str]:
    match block:
        case b.Answer(verdict, value, meaning):
            yield rf"\answer{{{prose(verdict.capitalize())}}}{{{_text(value, large=True)}}}{{{_text(meaning)}}}"
        case b.Paragraph(text):
            yield _text(text)
        case b.Notice(label, text):
            yield rf"\textbf{{{prose(label)}.}} {_text(text)}"
        case b.Facts(rows):
            items = (rf"\item[{prose(label[:1].upper() + label[1:])}] {_text(value)}" for label, value in rows)
            yield _environment("facts", *items)
        case b.Formulas(lines):
            items = ("\\item\n" + "\n".join(rf"\term{{{_text(piece)}}}" for piece in line) for line in lines)
            yield _environment("formulas", *items)
        case b.Table():
            yield rf"\heading{{{_text(block.caption)}}}"
            for start in range(0, len(block.rows), _PAGE_ROWS):
                yield from (_table(block, start, columns) for columns in _column_groups(block))
        case b.Figure(caption, drawings):
            yield "\\illustration{%\n" + "\n".join(map(picture, drawings)) + f"}}{{{_text(caption)}}}"
        case b.Folded(summary, blocks):
            yield rf"\subsubsection*{{{_text(summary)}}}"
            yield from _blocks(blocks)
        case b.Verbatim(text):
            pieces = (row for line in text.splitlines() for row in textwrap.wrap(line, 76, break_on_hyphens=False))
            yield _environment("formulas", *(rf"\item {_code(row)}" for row in pieces))
        case b.Display(latex):
            yield f"\\[\n{latex}\n\\]"
        case b.Download(_, name):
            yield rf"{_code(name)} is inside this report's HTML page. Its SHA-256 is\\ {_code(block.digest)}"
        case _:
            assert_never(block)


def _environment(name: str, *lines: str) -> str:
    return "\n".join([rf"\begin{{{name}}}", *lines, rf"\end{{{name}}}"])


def _text(text: b.Text, large: bool = False) -> str:
    match text:
        case str():
            return prose(text)
        case b.Name():
            return prose(text.text)
        case b.Code():
            return _code(text.text)
        case b.Math():
            return r"\(" + r"\displaystyle " * large + text.latex + r"\)"
    return "".join(_text(part, large) for part in text)


def _code(text: str) -> str:
    """The typewriter font has all of ASCII in its place, and makes no dash of two hyphens."""

    def spelt(match: re.Match[str]) -> str:
        return rf"\symbol{{{ord(match[0])}}}" if "!" <= match[0] <= "~" else prose(match[0])

    return r"\texttt{" + re.sub(r"[^A-Za-z0-9 .,/()+*=-]", spelt, text) + "}"


def _letters(text: b.Text) -> int:
    if isinstance(text, tuple):
        return sum(map(_letters, text))
    if isinstance(text, b.Math):
        return len(re.sub(r"sqrt|[*()]", "", text.text))
    return sum(1 if ord(c) < 0x400 else 8 for c in (text if isinstance(text, str) else text.text))  # see latex.py


def _column_groups(table: b.Table) -> list[list[int]]:
    """A table wider than the page is set in parts, one below the other."""
    rows = [table.header, *table.rows] if table.header else table.rows
    names, *widths = (max(map(_letters, column)) + 2 for column in zip(*rows, strict=True))
    groups: list[list[int]] = [[]]
    for k, width in enumerate(widths):
        if groups[-1] and names + sum(widths[j] for j in groups[-1]) + width > _LINE_LETTERS:
            groups.append([])
        groups[-1].append(k)
    return groups


def _table(table: b.Table, start: int, columns: list[int]) -> str:
    def cell(i: int, j: int) -> str:
        text = _text(table.rows[i][j + 1])
        if table.shades is None:
            return text
        shade = table.shades[i][j]
        return rf"\cellcolor[RGB]{{{','.join(map(str, shade))}}}" + r"\color{white}" * shade.is_dark + text

    lines = [rf"\begin{{tabular}}[t]{{l{('r' if table.shades is None else 'c') * len(columns)}}}"]
    if table.header:
        lines.append(" & ".join(_text(table.header[j + 1]) for j in (-1, *columns)) + r" \\")
    for i, row in enumerate(table.rows[start : start + _PAGE_ROWS], start):
        lines.append("{}" + " & ".join([_text(row[0]), *(cell(i, j) for j in columns)]) + r" \\")
    return "\n".join([r"{\small", *lines, r"\end{tabular}}"])
