"""Combinations with few terms, and the ways to make them fewer."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

from exactnc.exact.directions import direction
from exactnc.exact.field import ONE, ZERO, Number, Scalar, magnitude
from exactnc.exact.matrices import Rows, echelon, independent_rows, inverse, multiply, transpose

K = TypeVar("K")

MANY = 16

Sparse: TypeAlias = dict[K, Number]
"""The nonzero coefficients."""


def sparse(keys: Iterable[K], values: Iterable[Number]) -> Sparse[K]:
    return {key: value for key, value in zip(keys, values, strict=True) if value}


def times(combination: Sparse[K], factor: Number) -> Sparse[K]:
    return {key: value * factor for key, value in combination.items()}


def add_to(combination: Sparse[K], key: K, value: Number) -> None:
    if total := combination.get(key, ZERO) + value:
        combination[key] = total
    else:
        combination.pop(key, None)


def plus(combination: Sparse[K], factor: Number, other: Sparse[K]) -> Sparse[K]:
    total = dict(combination)
    for key, value in other.items():
        add_to(total, key, factor * value)
    return total


def largest(values: Iterable[Scalar]) -> Number:
    """The greatest absolute value."""
    return max(map(magnitude, values))


def tidy_scale(values: Sequence[Number]) -> Number:
    """The positive factor that leaves coprime integers or, if none does, makes the first value 1 or -1."""
    return direction(values)[0] / values[0] if values else ONE


def relations(keys: Sequence[K], vectors: Rows) -> list[Sparse[K]]:
    """A basis of the vectors' linear dependencies: each one that follows from earlier ones, in terms of those."""
    if (
        vectors
        and len(vectors) > MANY * len(vectors[0])
        and len(pivots := independent_rows(vectors)) == len(vectors[0])
    ):
        # Eliminating many vectors at once would put them all over one huge denominator.
        change = inverse([vectors[k] for k in pivots])
        reduced = transpose([multiply([vector], change)[0] for vector in vectors])
    else:
        reduced, pivots = echelon(transpose(vectors))
    basis, independent = [keys[k] for k in pivots], set(pivots)
    return [
        sparse(basis, [row[k] for row in reduced]) | {key: -ONE} for k, key in enumerate(keys) if k not in independent
    ]


def shortening(combination: Sparse[K], relation: Sparse[K], gain: int = 1) -> Number | None:
    """The multiple of the relation that cancels the most terms, if that leaves at least `gain` fewer."""
    shared = [key for key in relation if key in combination]
    needed = len(relation) - len(shared) + gain
    if not shared or len(shared) < needed:
        return None
    ratios = [combination[key] / relation[key] for key in shared]
    best = max(ratios, key=ratios.count)
    return -best if ratios.count(best) >= needed else None
