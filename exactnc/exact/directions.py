"""Vectors up to a positive factor, which is all that a cone sees of them."""

from collections.abc import Sequence
from math import gcd, lcm
from typing import TypeAlias, cast

from flint import fmpq

from exactnc.exact.field import ONE, Algebraic, Scalar, magnitude
from exactnc.exact.matrices import rational_matrix

Direction: TypeAlias = tuple[Scalar, ...]
"""Coprime Python integers if the direction is rational. Otherwise its first nonzero entry is 1 or -1."""


def direction(vector: Sequence[Scalar]) -> Direction:
    """The one representative of the vector's positive multiples."""
    if Algebraic in map(type, vector):
        scale = ONE / magnitude(next(x for x in vector if x))
        vector = [x * scale for x in vector]
        if Algebraic in map(type, vector):
            return tuple(vector)
    return coprime([int(x) for x in rational_matrix([vector]).numer_denom()[0].entries()])


def coprime(integers: Sequence[int]) -> tuple[int, ...]:
    divisor = gcd(*integers)
    return tuple([x // divisor for x in integers] if divisor > 1 else integers)


def integral(vector: Sequence[Scalar]) -> tuple[Direction, fmpq]:
    """The vector times a positive rational that leaves no denominator, and that factor. Divides by no entry."""
    if Algebraic in map(type, vector):
        factor = fmpq(lcm(*(int(x.polynomial.denom() if isinstance(x, Algebraic) else x.denominator) for x in vector)))
        return tuple(x * factor for x in vector), factor
    numerators, denominator = rational_matrix([vector]).numer_denom()
    return tuple(int(x) for x in numerators.entries()), fmpq(denominator)


def bit_size(vector: Sequence[Scalar]) -> int:
    """The length of the longest integer that the vector is written with."""
    if set(map(type, vector)) == {int}:
        return max(map(int.bit_length, cast(Sequence[int], vector)))
    return max(
        max(x.polynomial.numer().height_bits(), x.polynomial.denom().bit_length())
        if isinstance(x, Algebraic)
        else max(x.numerator.bit_length(), x.denominator.bit_length())
        for x in vector
    )
