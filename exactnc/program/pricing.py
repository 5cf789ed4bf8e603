"""Pricing in exact arithmetic alone: `H_E Y H_S^T`, a block of rows at a time."""

from collections.abc import Sequence

from flint import fmpz_mat

from exactnc.exact.directions import Direction, integral
from exactnc.exact.field import ZERO, Scalar, field_of, magnitude
from exactnc.exact.matrices import Matrix, Rows, multiply
from exactnc.program.problem import Program

BLOCK = 6000
"""Pairs priced at once. The search stops at the first block with a violation."""


def whole(dual: Matrix) -> list[Direction]:
    """A positive multiple with no denominators."""
    entries, width = integral([y for row in dual for y in row])[0], len(dual[0])
    return [entries[start : start + width] for start in range(0, len(entries), width)]


def products(left: Rows, dual: Rows, right: Rows) -> Sequence[Scalar]:
    """`g dual h` for each g on the left and h on the right, row by row, for numbers with no denominators."""
    if field_of(left) or field_of(dual) or field_of(right):
        return [x for row in multiply(multiply(left, dual), list(zip(*right, strict=True))) for x in row]
    g, y, h = (fmpz_mat([list(row) for row in rows]) for rows in (left, dual, right))  # type: ignore[arg-type]
    return (g * y * h.transpose()).entries()


class ExactPricer:
    def __init__(self, program: Program) -> None:
        self._effects, self._states = program.effect_facets, program.state_facets
        self._lengths = [[sum(map(magnitude, facet), ZERO) for facet in side] for side in (self._effects, self._states)]
        # Blocks take every n-th row, since neighbouring facets tend to be alike.
        self._blocks = min(len(self._effects), 1 + program.pairs // BLOCK)
        self._turn = 0

    def violated(self, dual: Matrix, *, first: bool = False) -> int | None:
        scaled = whole(dual)
        if first:
            found = (self._negative(range(a, a + 1), scaled) for a in range(len(self._effects)))
            return next((min(columns) for columns in found if columns), None)
        for _ in range(self._blocks):
            self._turn = (self._turn + 1) % self._blocks
            if columns := self._negative(range(self._turn, len(self._effects), self._blocks), scaled):
                return self._steepest(columns)
        return None

    def _negative(self, rows: range, dual: Rows) -> dict[int, Scalar]:
        width = len(self._states)
        values = products([self._effects[a] for a in rows], dual, self._states)
        return {rows[k // width] * width + k % width: value for k, value in enumerate(values) if value < 0}

    def _steepest(self, columns: dict[int, Scalar]) -> int:
        """The most negative for its facets' lengths."""
        effect_lengths, state_lengths = self._lengths
        width = len(self._states)
        return min(columns, key=lambda k: columns[k] / (effect_lengths[k // width] * state_lengths[k % width]))
