"""From the program's dual to a witness on the scenario's named probabilities."""

from typing import TypeAlias

from exactnc.exact.directions import direction
from exactnc.exact.field import ONE, Number
from exactnc.exact.matrices import Matrix, independent_rows, solve, transpose
from exactnc.fragment import Fragment

Witness: TypeAlias = dict[tuple[int, int], Number]
"""The coefficient of each cell (effect, state). Its sum over a classical table is never negative."""


def witness_of(dual: Matrix, fragment: Fragment) -> Witness:
    """The dual, a matrix on the fragment's coordinates, on the cells of a basis of effects and a basis of states."""
    effects, states = (independent_rows(span.coordinates) for span in (fragment.effects, fragment.states))
    left = solve(transpose([fragment.effects.coordinates[i] for i in effects]), dual)
    cells = transpose(solve(transpose([fragment.states.coordinates[j] for j in states]), transpose(left)))
    coefficients = direction([c for row in cells for c in row])
    return {cell: c * ONE for cell, c in zip(((i, j) for i in effects for j in states), coefficients, strict=True) if c}
