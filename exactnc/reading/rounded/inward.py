"""Bringing rounded states and effects back inside what is physical."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactnc.reading.rounded.grid import FINENESS
from exactnc.reading.rounded.spans import Floats

_DUST = 1e-15
_MOST_MIXING = 0.25


class Spread(NamedTuple):
    """For each vector, the least and greatest of its eigenvalues or probabilities, and its value at the centre."""

    low: Floats
    high: Floats
    middle: Floats

    def mixing(self, which: NDArray[np.bool_] | slice = slice(None)) -> float:
        """The least weight of the centre that brings those vectors into [0, 1]."""
        low, high, middle = (values[which] for values in self)
        below = -low / np.maximum(middle - low, _DUST)
        above = (high - 1) / np.maximum(high - middle, _DUST)
        return float(max(below.max(initial=0.0), above[high > 1 + _DUST].max(initial=0.0)))

    def mixed(self, rows: Floats, weight: float, unit: Floats) -> Floats:
        """A slight depolarisation. It is linear and fixes the unit, so it keeps every dependency and complement."""
        mixture: Floats = rows + weight * (np.outer(self.middle, unit) - rows)
        return mixture

    def squeezed(self, effects: Floats, unit: Floats) -> Floats:
        """Each effect brought into [0, 1] by itself, which keeps it in any span that holds the unit."""
        low, high = np.minimum(self.low, 0.0), np.maximum(self.high, 1.0)
        return (effects - np.outer(low, unit)) / (high - low)[:, None]


def eigenvalues(rows: Floats, size: int, effects: bool = False) -> Spread:
    """Of Hermitian matrices in stage 0's coordinates."""
    matrices = np.zeros((len(rows), size, size), dtype=complex)
    matrices[:, range(size), range(size)] = rows[:, :size]
    matrices[:, *np.triu_indices(size, 1)] = (rows[:, size::2] + 1j * rows[:, size + 1 :: 2]) / (1 + effects)
    values = np.linalg.eigvalsh(matrices, UPLO="U")
    return Spread(values[:, 0], values[:, -1], values.mean(axis=1))


def normalised(states: Floats, unit: Floats) -> Floats:
    """Those that can be, each divided by <unit, s>."""
    norms = states @ unit
    return np.asarray(states[norms > 0] / norms[norms > 0, None], dtype=np.float64)


def probabilities(effects: Floats, states: Floats, centre: Floats) -> Spread:
    """Of a GPT's effects on normalised states."""
    table = effects @ states.T
    return Spread(table.min(axis=1, initial=np.inf), table.max(axis=1, initial=-np.inf), effects @ centre)


def weights(needs: list[float], relative: float) -> Iterator[list[float]]:
    """Ever larger weights of the centre to try: what floats say is needed, and a margin for the grid."""
    margin = 2 * relative / FINENESS
    yield [need + margin if need > 4 * _DUST else 0.0 for need in needs]
    while max(needs) + margin <= _MOST_MIXING:
        yield [need + 2 * margin for need in needs]
        margin *= 2
