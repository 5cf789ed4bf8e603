"""Effects that no state triggers. Rounding gives them tiny probabilities, and cones would not see those as tiny."""

import numpy as np
from numpy.typing import NDArray

from exactnc.exact.matrices import Matrix, Vector, multiply
from exactnc.reading.rounded.grid import array, on_grid
from exactnc.reading.rounded.repeats import SHORT
from exactnc.reading.rounded.spans import Floats, axes, coordinates, lengths, numerical_rank, pivots
from exactnc.reading.rounded.tolerances import Tolerances


def _never(effects: Floats, states: Floats, tolerances: Tolerances) -> NDArray[np.bool_]:
    return (lengths(effects @ states.T) <= tolerances.slack) & (lengths(effects / tolerances.effects) > SHORT)


def silent(effects: Floats, states: Floats, unit: Floats, tolerances: Tolerances) -> NDArray[np.bool_]:
    """Which of a GPT's effects never occur, or always do, though they are not zero or the unit."""
    return _never(effects, states, tolerances) | _never(unit - effects, states, tolerances)


def silent_basis(effects: Matrix, unit: Vector, states: Floats, tolerances: Tolerances) -> Matrix:
    """A basis among the effects and complements that never occur."""
    if not effects:
        return ()
    rows = array(effects)
    rows = np.vstack([rows, array([unit]) - rows])
    places = np.flatnonzero(_never(rows, states, tolerances))
    scaled = rows[places] / tolerances.effects
    room = len(unit) - numerical_rank(states / tolerances.states)
    return tuple(
        effects[k] if k < len(effects) else tuple(u - x for u, x in zip(unit, effects[k - len(effects)], strict=True))
        for k in places[pivots(scaled, min(numerical_rank(scaled), room))]
    )


def unseen_effects(
    spanning: Matrix, listed: Matrix, unit: Vector, states: Floats, rank: int, tolerances: Tolerances
) -> Matrix:
    """A basis of what must be exactly zero on every state, for the table of probabilities to keep its zeros and rank.

    `spanning` is a basis of the effects, `listed` those whose zeros matter, and `rank` that of the states.
    """
    if rank == len(unit) or not spanning:
        return ()
    quiet = silent_basis(listed, unit, states, tolerances)
    basis = array(spanning)
    effect_axes = axes(basis, len(basis))
    turn, cosines, _ = np.linalg.svd(effect_axes @ axes(states, rank).T)
    seen = int((cosines > 3 * tolerances.relative).sum())
    if seen == min(rank, len(basis)) or len(basis) - seen <= len(quiet):
        return quiet
    combinations = coordinates(turn.T[seen:] @ effect_axes, basis)
    candidates = quiet + multiply(on_grid(combinations / np.abs(combinations).max(), tolerances.relative), spanning)
    return tuple(candidates[k] for k in pivots(array(candidates), len(basis) - seen, range(len(quiet))))
