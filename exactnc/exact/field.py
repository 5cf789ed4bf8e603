"""Exact real numbers: FLINT's rationals, and the irrational elements of a real number field.

Both kinds take `+ - * /`, comparisons and `bool`, mixed with each other and with `int`, so an algorithm
written for `Number` runs over any of these ordered fields.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

from exactnc.exact.brackets import narrow

ZERO = fmpq(0)
ONE = fmpq(1)


class NumberField:
    """Q(t), where t is the only root in `[low, high]` of an irreducible polynomial of degree 2 or more."""

    def __init__(self, polynomial: fmpq_poly, low: fmpq, high: fmpq) -> None:
        self.polynomial = polynomial
        self.low, self.high = low, high
        self.degree: int = polynomial.degree()
        self._balls: dict[int, arb] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return _field, (self.polynomial.coeffs(), self.low, self.high)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, NumberField)
            and (self.polynomial, self.low, self.high) == (other.polynomial, other.low, other.high)
        )

    def __hash__(self) -> int:
        return hash((self.degree, self.low, self.high))

    def element(self, polynomial: fmpq_poly) -> Number:
        """The polynomial's value at t."""
        if polynomial.degree() >= self.degree:
            polynomial = polynomial % self.polynomial
        return Algebraic(self, polynomial) if polynomial.degree() > 0 else polynomial[0]

    def root(self, bits: int) -> arb:
        """A ball that holds t, with about that many correct bits."""
        if bits not in self._balls:
            low, high = narrow(self.polynomial, self.low, self.high, bits)
            with ctx.workprec(bits + 32 + abs(low).ceil().bit_length()):
                self._balls[bits] = arb(low).union(arb(high))
        return self._balls[bits]


class Algebraic:
    """An irrational element of a number field. Rational results come back as `fmpq`, so this is never zero."""

    __slots__ = ("field", "polynomial")

    def __init__(self, field: NumberField, polynomial: fmpq_poly) -> None:
        self.field = field
        self.polynomial = polynomial

    def __reduce__(self) -> tuple[object, ...]:
        return _element, (self.field, self.polynomial.coeffs())

    def __repr__(self) -> str:
        return f"Algebraic({float(self)!r})"

    def _operand(self, other: Scalar) -> fmpq_poly | fmpq | fmpz | int:
        if not isinstance(other, Algebraic):
            return other
        if other.field != self.field:
            raise TypeError("these numbers belong to different fields")
        return other.polynomial

    def __add__(self, other: Scalar) -> Number:
        return self.field.element(self.polynomial + self._operand(other))

    def __sub__(self, other: Scalar) -> Number:
        return self.field.element(self.polynomial - self._operand(other))

    def __rsub__(self, other: Scalar) -> Number:
        return self.field.element(self._operand(other) - self.polynomial)

    def __mul__(self, other: Scalar) -> Number:
        return self.field.element(self.polynomial * self._operand(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Scalar) -> Number:
        return self * (other.inverse() if isinstance(other, Algebraic) else ONE / other)

    def __rtruediv__(self, other: Scalar) -> Number:
        return self.inverse() * other

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, -self.polynomial)

    def __abs__(self) -> Algebraic:
        return self if self.sign() > 0 else -self

    def inverse(self) -> Algebraic:
        return _inverse(self.field, self)

    def ball(self, bits: int) -> arb:
        """A ball that holds this number, with at least that many correct leading bits."""
        working = 128
        while True:
            if working > bits:
                root = self.field.root(working)
                with ctx.workprec(working):
                    value: arb = arb_poly(self.polynomial)(root)
                if value.rel_accuracy_bits() >= bits:
                    return value
            working *= 2

    def sign(self) -> int:
        return 1 if self.ball(4) > 0 else -1

    def __float__(self) -> float:
        return float(self.ball(80).mid())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Algebraic) and self.polynomial == self._operand(other)

    def __hash__(self) -> int:
        return hash(tuple(self.polynomial.numer().coeffs()))

    def __lt__(self, other: Scalar) -> bool:
        return sign(self - other) < 0

    def __le__(self, other: Scalar) -> bool:
        return sign(self - other) <= 0

    def __gt__(self, other: Scalar) -> bool:
        return sign(self - other) > 0

    def __ge__(self, other: Scalar) -> bool:
        return sign(self - other) >= 0


Number: TypeAlias = fmpq | Algebraic
Scalar: TypeAlias = fmpq | Algebraic | fmpz | int


@lru_cache(256)
def _inverse(field: NumberField, x: Algebraic) -> Algebraic:
    """At a high degree this costs a thousand products, and eliminations meet the same pivots again and again."""
    _, factor, _ = x.polynomial.xgcd(field.polynomial)
    return Algebraic(field, factor)


def _field(coefficients: list[fmpq], low: fmpq, high: fmpq) -> NumberField:
    return NumberField(fmpq_poly(coefficients), low, high)


def _element(field: NumberField, coefficients: list[fmpq]) -> Algebraic:
    return Algebraic(field, fmpq_poly(coefficients))


def sign(x: Scalar) -> int:
    if isinstance(x, Algebraic):
        return x.sign()
    return 1 if x > 0 else -1 if x else 0


def magnitude(x: Scalar) -> Number:
    return x * ONE if x >= 0 else x * -ONE


def field_of(rows: Iterable[Sequence[Scalar]]) -> NumberField | None:
    """The field of these rows' irrational entries, or None if all are rational."""
    for row in rows:
        if Algebraic in map(type, row):
            return next(x.field for x in row if isinstance(x, Algebraic))
    return None


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def approximation(x: Scalar, bits: int) -> fmpq:
    """A rational with that many of x's leading bits: x itself if it is rational."""
    if not isinstance(x, Algebraic):
        return x * ONE
    mantissa, exponent = x.ball(bits).mid().man_exp()
    near: fmpq = mantissa * fmpq(2) ** int(exponent)
    return near
