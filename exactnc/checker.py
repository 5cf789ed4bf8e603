"""The independent checker of exactnc certificates, version 1.

usage: python checker.py FILE...

Exit status: 0 if every file is accepted, 1 if one is rejected, 2 if one cannot be opened, 3 if one is past
a limit and so undecided. It needs Python 3.9 or later and nothing else. docs/certificates.md is the specification.

Start at `verify`, near the end: it is the one path to "accepted", and runs conditions C1 to C8 in order.
All arithmetic is on integers or, if the certificate names a field, on integer polynomials in one root.
"""

from __future__ import annotations

import decimal
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import gcd, lcm
from operator import and_, mul, neg
from types import SimpleNamespace
from typing import Any, NoReturn

LIMITS = {
    "bytes in the file": 2**28,
    "levels of nesting": 100,
    "digits in an integer": 200_000,
    "degrees of the field": 128,
    "rows in a quantum matrix": 64,
    "dimensions": 4096,
    "states or effects": 100_000,
    "rays of a cone": 250_000,
}

Whole = Any  # an int or an Algebraic: numbers with +, -, * and an exact order, but no division
Ratio = tuple[Whole, int]  # a numerator and a positive denominator, not always reduced
Row = Sequence[Whole]
Vector = tuple[Row, int]  # numerators over one positive denominator
Polynomial = list[int]  # the constant comes first, and the last coefficient is not zero
Progress = Callable[[str], None]


class CertificateRejected(Exception):
    """The certificate does not prove its claim. The message starts with the condition that fails."""

    @property
    def condition(self) -> str:
        return str(self)[:2]


class CertificateUndecided(Exception):
    """The certificate is past one of the checker's limits: it is neither accepted nor rejected."""


class Claim(SimpleNamespace):
    """What an accepted certificate proves. `str(claim)` says it in words."""

    type: str
    r: Fraction | tuple[Fraction, ...] | None  # a tuple holds the coefficients of 1, t, t^2, ...
    field: tuple[tuple[Fraction, ...], tuple[Fraction, ...]] | None  # the polynomial and the interval that name t
    moved: bool
    notion: str  # "standard" or "quotient"
    document: dict[str, Any]  # the certificate, as parsed
    _text: str

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Claim {self._text.splitlines()[0]}>"


def reject(condition: str, reason: str) -> NoReturn:
    raise CertificateRejected(f"{condition}: {reason}")


def limit(what: str, amount: int) -> None:
    if amount > LIMITS[what]:
        raise CertificateUndecided(f"past the checker's limit of {LIMITS[what]:,} {what}")


# ---- Vectors and elimination, without division


def paired(a: Sequence[Any], b: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    """A strict zip, which Python 3.9 lacks."""
    if len(a) != len(b):
        raise ValueError("lengths differ")
    return zip(a, b)  # noqa: B905


def dot(a: Row, b: Row) -> Whole:
    if len(a) != len(b):
        raise ValueError("lengths differ")
    return sum(map(mul, a, b))


def cross(x: Whole, a: Row, y: Whole, b: Row) -> Row:
    """x a - y b."""
    return [x * p - y * q for p, q in paired(a, b)]


def transposed(rows: Sequence[Row]) -> list[Row]:
    return [[row[k] for row in rows] for k in range(len(rows[0]))] if rows else []


def cleared(ratios: Sequence[Ratio]) -> Vector:
    """The same numbers over one denominator."""
    common = lcm(*{d for _, d in ratios})
    return [n if d == common else n * (common // d) for n, d in ratios], common


def inner(a: Vector, b: Vector) -> Ratio:
    return dot(a[0], b[0]), a[1] * b[1]


def minus(a: Vector, b: Vector) -> Vector:
    return cross(b[1], a[0], a[1], b[0]), a[1] * b[1]


def combination(terms: Sequence[tuple[Ratio, Vector]], length: int) -> Vector:
    """The sum of weight * vector over the terms."""
    weights, common = cleared([(n, d * vector[1]) for (n, d), vector in terms])
    columns = transposed([vector[0] for _, vector in terms]) or [[]] * length
    return [dot(weights, column) for column in columns], common


def reduced(row: Row) -> Row:
    """The row divided by the largest positive integer that divides it."""
    try:
        divisor = gcd(*row)
    except TypeError:
        divisor = gcd(*(c for x in row for c in coefficients(x)))
    return tuple([x // divisor for x in row] if divisor > 1 else row)


def shortest(row: Row) -> Row:
    """A positive multiple of the row whose first nonzero entry is an int. This keeps the numbers short."""
    first = next(filter(None, row), 0)
    if isinstance(first, Algebraic):
        factor = first.field.rationaliser(first)
        row = [factor * x for x in row]
    return reduced(row)


def eliminate(rows: Iterable[Row]) -> tuple[list[int], dict[int, Row]]:
    """Gauss-Jordan elimination: the indices of a basis among the rows, and the echelon rows by their pivot column.

    Each pivot is a positive int, and the other echelon rows are zero in its column.
    """
    basis: list[int] = []
    echelon: dict[int, Row] = {}
    for index, row in enumerate(rows):
        for column, other in echelon.items():
            if row[column]:
                row = cross(other[column], row, row[column], other)
        if any(row):
            pivot = next(k for k, x in enumerate(row) if x)
            row = shortest(row if row[pivot] > 0 else [-x for x in row])
            for column, other in echelon.items():
                if other[pivot]:
                    echelon[column] = reduced(cross(row[pivot], other, other[pivot], row))
            echelon[pivot] = row
            basis.append(index)
            if len(basis) == len(row):
                break
    return basis, echelon


class Side:
    """The states or the effects, as vectors whose linear dependencies every assignment must share.

    Only independent coordinates are kept, so the linear assignments are exactly j -> <f, vectors[j]>, one for each f.
    """

    def __init__(self, vectors: Sequence[Vector]) -> None:
        self.basis, echelon = eliminate(row for row, _ in vectors)
        self.rank = rank = len(self.basis)
        columns = sorted(echelon)
        self.vectors: list[Vector] = [([row[k] for k in columns], d) for row, d in vectors]
        square = transposed([self.vectors[j][0] for j in self.basis])
        _, inverse = eliminate([*row, *unit_row(k, rank)] for k, row in enumerate(square))
        # duals[k] is the f that is 1 on the numerators of the k-th basis vector, and 0 on the other basis vectors.
        self.duals: list[Vector] = [(inverse[k][rank:], inverse[k][k]) for k in range(rank)]

    def nonlinear(self, values: Sequence[Ratio]) -> str | None:
        """Where the values break a linear dependency, if they do. Their values on the basis fix all the others."""
        on_basis = [(values[j][0] * self.vectors[j][1], values[j][1]) for j in self.basis]
        f, scale = combination(list(paired(on_basis, self.duals)), self.rank)
        for j, ((n, d), (row, row_d)) in enumerate(paired(values, self.vectors)):
            if n * row_d * scale != dot(f, row) * d:
                return f"[{j}] is {show((n, d))}, but linearity makes it {show((dot(f, row), row_d * scale))}"
        return None


def unit_row(k: int, length: int) -> Row:
    return [0] * k + [1] + [0] * (length - k - 1)


# ---- The signs of many dot products at once


def negative_pair(lefts: Sequence[Row], rights: Iterable[Row]) -> tuple[int, int] | None:
    """Indices (i, j) with <lefts[i], rights[j]> < 0, or None if there are none.

    All rows are rounded. Coordinate k of every left row is packed into one integer, a lane to a row, so that one sum
    of products gives a right row's rounded product with them all. A pair is passed over only if that is at least the
    bound on the rounding error. Every other pair is computed exactly.
    """
    kept = [i for i, row in enumerate(lefts) if any(row)]
    if not kept:
        return None
    bits = bits_to_keep([x for i in kept for x in lefts[i]])
    short, slacks = transposed([rounded(lefts[i], bits) for i in kept])
    slack, top = max(slacks), max(max(map(abs, row)) for row in short)

    @cache
    def lanes(width: int) -> tuple[list[int], int, int]:
        half, ones = 1 << (width - 1), int("1".zfill(width) * len(kept), 2)
        texts = ("".join([format(x + half, f"0{width}b") for x in column[::-1]]) for column in transposed(short))
        return [int(text, 2) - half * ones for text in texts], ones, half * ones

    for j, right in enumerate(rights):
        if not any(right):
            continue
        row, row_slack = rounded(right, bits_to_keep(right))
        size = sum(map(abs, row))
        # Each term is off by |(a + da)(b + db) - a b| <= |da| |b| + (|a| + |da|) |db|.
        error = slack * size + (top + slack) * row_slack * len(row)
        width = ((top * size + error).bit_length() // 4 + 1) * 4  # so |product - error| < 2^(width - 1)
        columns, ones, high_bits = lanes(width)
        # A lane holds 2^(width - 1) + product - error: its high bit is set just when product >= error.
        total = sum([x * column for x, column in paired(row, columns) if x], high_bits - error * ones)
        for position in members((total & high_bits) ^ high_bits):
            if dot(lefts[kept[position // width]], right) < 0:
                return kept[position // width], j
    return None


def bits_to_keep(numbers: Row) -> int:
    """Short ints are kept whole, so that their products are exact and a zero needs no second look."""
    return max(map(int.bit_length, numbers)) if all(type(x) is int and abs(x) < 2**36 for x in numbers) else 24


def rounded(row: Row, bits: int) -> tuple[Row, int]:
    """Ints of so many bits, and a bound on their distance from some positive multiple of this nonzero row."""
    field = next((x.field for x in row if isinstance(x, Algebraic)), None)
    if field is None:
        shift = max(map(abs, row)).bit_length() - bits
        return ([x >> shift for x in row], 1) if shift > 0 else ([x << -shift for x in row], 0)
    while True:
        values, errors = transposed([field.enclose(x) for x in row])
        shift = max(map(abs, values)).bit_length() - bits
        if shift >= max(errors).bit_length():
            return [x >> shift for x in values], 2
        field.refine()


def members(mask: int) -> Iterator[int]:
    """The positions of the bits that are set."""
    while mask:
        position = mask.bit_length() - 1
        mask ^= 1 << position
        yield position


# ---- C1: form

NUMBER = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")
PROOFS = {
    "classical": {"model"},
    "nonclassical": {"witness"},
    "robustness": {"model", "witness"},
    "at-least": {"witness"},
    "never-classical": {"witness"},
}


def integer(text: str) -> int:
    """int(text), in pieces short enough for any setting of Python's limit on digits."""
    if len(text) <= 600:
        return int(text)
    if text[0] == "-":
        return -integer(text[1:])
    limit("digits in an integer", len(text))
    half = len(text) // 2
    return int(integer(text[:-half]) * 10**half + integer(text[-half:]))


def parse(text: str | bytes) -> Any:
    def unique(items: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in items:
            if key in found:
                reject("C1", f"the key {quote(key)} appears twice in one object")
            found[key] = value
        return found

    def constant(name: str) -> None:
        reject("C1", f"{name} is not JSON")

    limit("bytes in the file", len(text))
    try:
        text = (text if isinstance(text, str) else text.decode()).removeprefix("\ufeff")
        document = json.loads(text, object_pairs_hook=unique, parse_int=integer, parse_constant=constant)
    except ValueError as error:
        reject("C1", f"the file is not JSON in UTF-8: {error}")
    # Only `about` may have any shape. Nesting too deep to parse is a RecursionError, which `check_text` reports.
    level, depth = [document.get("about") if isinstance(document, dict) else None], 1
    while level := [x.values() if isinstance(x, dict) else x for x in level if isinstance(x, (dict, list))]:
        level, depth = [x for items in level for x in items], depth + 1
        limit("levels of nesting", depth)
    return document


def keys(value: Any, place: str, required: str, optional: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        reject("C1", f"{place} must be an object, not {quote(value)}")
    needed = required.split()
    for key in needed:
        if key not in value:
            reject("C1", f"{place} lacks the key '{key}'")
    for key in value:
        if key not in needed and key not in optional.split():
            reject("C1", f"{place} has the unexpected key {quote(key)}")
    return value


def choice(value: Any, place: str, key: str, options: Iterable[Any]) -> Any:
    if not isinstance(value, dict) or key not in value:
        reject("C1", f"{place} must be an object with the key '{key}'")
    if not any(type(value[key]) is type(option) and value[key] == option for option in options):
        reject("C1", f"'{key}' in {place} must be {' or '.join(map(quote, options))}, not {quote(value[key])}")
    return value[key]


def listed(value: Any, place: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list):
        reject("C1", f"{place} must be a list, not {quote(value)}")
    if length is not None and len(value) != length:
        reject("C1", f"{place} has length {len(value)}, not {length}")
    return value


def placed(value: Any, place: str, length: int | None = None) -> list[tuple[Any, str]]:
    """A list's items, each with its place."""
    return [(item, f"{place}[{k}]") for k, item in enumerate(listed(value, place, length))]


def count(value: Any, place: str, what: str) -> int:
    """The length of a list that must not be empty."""
    if not listed(value, place):
        reject("C1", f"{place} is empty")
    limit(what, len(value))
    return len(value)


def index(value: Any, place: str, length: int) -> int:
    if type(value) is not int or not 0 <= value < length:
        reject("C1", f"{place} must be an integer from 0 to {length - 1}, not {quote(value)}")
    return value


class Reader:
    """Reads the numbers of one certificate."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.seen: dict[str, Ratio] = {}
        self.field: Field | None = None
        if "field" in document:
            field = keys(document["field"], "field", "polynomial interval")
            limit("degrees of the field", len(listed(field["polynomial"], "field.polynomial")) - 1)
            polynomial = [Fraction(*x) for x in self.numbers(field["polynomial"], "field.polynomial")]
            low, high = (Fraction(*x) for x in self.numbers(field["interval"], "field.interval", 2))
            if not polynomial or not polynomial[-1] or low > high:
                reject("C1", "the field's last coefficient must not be zero, and its interval needs low <= high")
            self.field = Field(polynomial, low, high)

    def number(self, value: Any, place: str) -> Ratio:
        if isinstance(value, list) and self.field:
            if len(value) >= len(self.field.polynomial) or not all(isinstance(x, str) for x in value):
                reject("C1", f"{place} must be a list of rationals that is shorter than the field's polynomial")
            return self.field.from_powers(self.numbers(value, place))
        match = NUMBER.fullmatch(value) if isinstance(value, str) else None
        denominator = integer(match[2] or "1") if match else 0
        if not match or not denominator:
            reject("C1", f'{place} must be a number such as "-3/4", not {quote(value)}')
        self.seen[value] = ratio = integer(match[1]), denominator
        return ratio

    def numbers(self, value: Any, place: str, length: int | None = None) -> list[Ratio]:
        seen = self.seen
        return [
            seen[x] if type(x) is str and x in seen else self.number(x, f"{place}[{k}]")
            for k, x in enumerate(listed(value, place, length))
        ]

    def vector(self, value: Any, place: str, length: int) -> Vector:
        return cleared(self.numbers(value, place, length))

    def operator(self, value: Any, place: str, size: int) -> Vector:
        """A complex matrix as one vector: its real part row by row, then its imaginary part."""
        keys(value, place, "re", "im")
        entries: list[Ratio] = []
        for part in ("re", "im") if "im" in value else ("re",):
            for row, where in placed(value[part], f"{place}.{part}", size):
                entries += self.numbers(row, where, size)
        return cleared(entries + [(0, 1)] * (2 * size * size - len(entries)))


Term = tuple[Ratio, list[Ratio], list[Ratio]]  # an ontic state: its weight, mu and xi
Cell = tuple[int, int, Ratio]  # of a witness: the effect, the state and the coefficient


def read_model(value: Any, read: Reader, scenario: Scenario) -> list[Term]:
    model = []
    for term, place in placed(value, "model"):
        keys(term, place, "weight states effects")
        mu = read.numbers(term["states"], f"{place}.states", scenario.n_states)
        xi = read.numbers(term["effects"], f"{place}.effects", scenario.n_effects)
        model.append((read.number(term["weight"], f"{place}.weight"), mu, xi))
    return model


def read_witness(value: Any, read: Reader, scenario: Scenario) -> list[Cell]:
    witness = []
    for cell, place in placed(value, "witness"):
        keys(cell, place, "effect state coefficient")
        i = index(cell["effect"], f"{place}.effect", scenario.n_effects)
        j = index(cell["state"], f"{place}.state", scenario.n_states)
        witness.append((i, j, read.number(cell["coefficient"], f"{place}.coefficient")))
    return witness


def c1_claim(document: dict[str, Any], claim: str, r: Ratio) -> None:
    """The part of C1 that needs the sign of r, and so comes after C2."""
    if r[0] < 0 or r[0] > r[1]:
        reject("C1", f"claim.r is {show(r)}, outside [0, 1]")
    needed = {"model"} if claim == "robustness" and not r[0] else PROOFS[claim]
    if document.keys() & {"model", "witness"} != needed:
        reject("C1", f"this '{claim}' claim must come with a {' and a '.join(sorted(needed))}, and no other proof")


# ---- C2: the field, and exact signs in it


def trimmed(p: Iterable[int]) -> Polynomial:
    p = list(p)
    while p and not p[-1]:
        p.pop()
    return p


def added(p: Row, q: Row) -> Polynomial:
    return trimmed([*map(int.__add__, p, q), *p[len(q) :], *q[len(p) :]])


def multiplied(p: Row, q: Row) -> Polynomial:
    product = [0] * (len(p) + len(q))
    for k, x in enumerate(p):
        if x:
            for m, y in enumerate(q, k):
                product[m] += x * y
    return trimmed(product)


def divided(p: Row, q: Polynomial) -> tuple[int, Polynomial, Polynomial]:
    """(c, quotient, remainder) with c p = quotient q + remainder. Here c > 0, and c = 1 if q is monic."""
    steps = max(len(p) - len(q) + 1, 0)
    c = abs(q[-1]) ** steps
    rest, quotient = [c * x for x in p], [0] * steps
    for k in reversed(range(steps)):
        quotient[k] = x = rest[k + len(q) - 1] // q[-1]
        if x:
            for m, y in enumerate(q, k):
                rest[m] -= x * y
    return c, quotient, trimmed(rest)


def euclid(p: Polynomial, q: Row) -> tuple[Polynomial, Polynomial]:
    """(g, w): a greatest common divisor g of p and q, and w with w q = g modulo p."""
    (a, v), (b, w) = (p, list[int]()), (list(q), [1])
    while b:
        c, quotient, rest = divided(a, b)
        following = added([c * x for x in v], multiplied([-x for x in quotient], w)) if rest else []
        both = list(reduced(rest + following))
        (a, v), (b, w) = (b, w), (both[: len(rest)], both[len(rest) :])
    return a, v


def monic(factor: Polynomial) -> Polynomial:
    """For a factor of a monic integer polynomial the division is exact, by Gauss's lemma."""
    return [x // factor[-1] for x in factor]


def derivative(p: Polynomial) -> Polynomial:
    return [k * x for k, x in enumerate(p)][1:]


def value_at(p: Polynomial, n: int, d: int) -> int:
    """p(n / d) times d to the degree of p."""
    total, power = 0, 1
    for x in reversed(p):
        total, power = total * n + x * power, power * d
    return total


class Field:
    """The integer polynomials in u = scale * t, where the scale makes u a root of a monic integer polynomial.

    That modulus need not be irreducible, so a nonzero polynomial may be zero at u. After C2, the modulus has no
    repeated root, and u is its only root in the closed interval from low / d to high / d.
    """

    def __init__(self, polynomial: list[Fraction], low: Fraction, high: Fraction) -> None:
        self.polynomial, self.interval = tuple(polynomial), (low, high)
        degree, unit_leading = len(polynomial) - 1, [x / polynomial[-1] for x in polynomial]
        self.scale = 1
        for k in range(1, degree + 1):
            self.scale *= (unit_leading[degree - k] * self.scale**k).denominator
            limit("digits in an integer", self.scale.bit_length() * degree // 4)  # of the modulus
        self.modulus = [int(x * self.scale ** (degree - k)) for k, x in enumerate(unit_leading)]
        (self.low, self.high), self.d = cleared([(x * self.scale).as_integer_ratio() for x in self.interval])
        self.bits = 32
        self.powers: list[int] = []  # powers[k] is within 2 of u^k * 2^bits

    def c2_one_root(self) -> None:
        """Sturm's theorem counts the distinct roots."""
        repeated, _ = euclid(self.modulus, derivative(self.modulus))
        self.modulus = divided(self.modulus, monic(repeated))[1]
        chain = [self.modulus, derivative(self.modulus)]
        while chain[-1]:
            chain.append([-x for x in reduced(divided(chain[-2], chain[-1])[2])])

        def changes(n: int) -> int:
            signs = [x > 0 for x in (value_at(p, n, self.d) for p in chain) if x]
            return sum(a != b for a, b in paired(signs[:-1], signs[1:]))

        roots = changes(self.low) - changes(self.high) + (value_at(self.modulus, self.low, self.d) == 0)
        if roots != 1:
            reject("C2", f"the field's interval holds {roots} distinct real roots of its polynomial, not one")

    def from_powers(self, ratios: list[Ratio]) -> Ratio:
        """a0 + a1 t + ..."""
        numerators, denominator = cleared([(n, d * self.scale**k) for k, (n, d) in enumerate(ratios)])
        return self.element(numerators), denominator

    def element(self, p: Row) -> Whole:
        p = trimmed(p) if len(p) < len(self.modulus) else divided(p, self.modulus)[2]
        return Algebraic(self, tuple(p)) if len(p) > 1 else sum(p)

    def refine(self) -> None:
        """Doubles the precision of the powers of u. The secant suggests a step; only a change of sign accepts it."""
        self.bits *= 2
        p, n, parts = self.modulus, len(self.polynomial), 2
        slope = n * (max(abs(self.low), abs(self.high)) // self.d + 1) ** n  # bounds the slope of every power
        while ((self.high - self.low) * slope) << self.bits > self.d:
            width, left, right = self.high - self.low, value_at(p, self.low, self.d), value_at(p, self.high, self.d)
            low = self.low * parts + width * min(parts * left // (left - right), parts - 1)
            if value_at(p, low, self.d * parts) * value_at(p, low + width, self.d * parts) <= 0:
                self.low, self.d, parts = low, self.d * parts, min(parts * parts, 1 << self.bits)
            else:
                middle, self.d, parts = self.low + self.high, 2 * self.d, 1 << (parts.bit_length() // 2)
                self.low = 2 * self.low if left * value_at(p, middle, self.d) <= 0 else middle
            self.high = self.low + width
        self.powers = [(self.low**k << self.bits) // self.d**k for k in range(n - 1)]

    def enclose(self, x: Whole) -> tuple[int, int]:
        """An int near x * 2^bits, and a bound on its error."""
        if not self.powers:
            self.refine()
        p = coefficients(x)
        return dot(p, self.powers[: len(p)]), 2 * sum(map(abs, p))

    def sign(self, x: Algebraic) -> int:
        while True:
            value, error = self.enclose(x)
            if abs(value) > error:
                return 1 if value > 0 else -1
            if self.bits > 2 * error.bit_length() + 100 and self.split(euclid(self.modulus, x.p)[0]):
                return 0
            self.refine()

    def split(self, factor: Polynomial) -> bool:
        """Whether this factor of the modulus is zero at u. If so it becomes the modulus; if not, its cofactor does."""
        zero = value_at(factor, self.low, self.d) * value_at(factor, self.high, self.d) <= 0
        self.modulus = monic(factor) if zero else divided(self.modulus, monic(factor))[1]
        return zero

    def rationaliser(self, x: Algebraic) -> Whole:
        """A positive number whose product with x, which is not zero, is an int."""
        factor, w = euclid(self.modulus, x.p)
        if len(factor) > 1:
            self.split(factor)
            _, w = euclid(self.modulus, x.p)
        number = self.element(w)
        return number if number > 0 else -number


def coefficients(x: Whole) -> Row:
    return x.p if isinstance(x, Algebraic) else (x,)


class Algebraic:
    """An integer polynomial in the field's u. Comparisons are of its value at u, never of its coefficients."""

    def __init__(self, field: Field, p: tuple[int, ...]) -> None:
        self.field, self.p = field, p

    def __add__(self, other: Whole) -> Whole:
        return self.field.element(added(self.p, coefficients(other)))

    def __mul__(self, other: Whole) -> Whole:
        return self.field.element(multiplied(coefficients(other), self.p))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Whole:
        return Algebraic(self.field, tuple(map(neg, self.p)))

    def __sub__(self, other: Whole) -> Whole:
        return self + -other

    def __rsub__(self, other: Whole) -> Whole:
        return -self + other

    def __floordiv__(self, divisor: int) -> Whole:
        """Only for a divisor of every coefficient."""
        return Algebraic(self.field, tuple(x // divisor for x in self.p))

    def __bool__(self) -> bool:
        return self.field.sign(self) != 0

    def __eq__(self, other: Whole) -> bool:
        return not self - other

    def __gt__(self, other: Whole) -> bool:
        difference = self - other
        return bool((self.field.sign(difference) if isinstance(difference, Algebraic) else difference) > 0)

    def __lt__(self, other: Whole) -> bool:
        return bool(-self > -other)

    def __hash__(self) -> int:
        return hash(self.p)  # a set may then hold one number twice, which costs only time


# ---- C3: the three kinds of scenario, and what makes each physical


class Scenario:
    """All that C4 to C8 know of a scenario: the tables P and Q, cell by cell, and the two sides."""

    n_states: int
    n_effects: int
    title: str
    noise: str
    loses_probability = False
    lacks_complements = False

    def p(self, i: int, j: int) -> Ratio:
        raise NotImplementedError

    def q(self, i: int, j: int) -> Ratio:
        raise NotImplementedError

    def c3_physical(self) -> tuple[Side, Side]:
        """Checks C3, and gives the states and the effects. The rows and columns of P and Q are linear on those."""
        raise NotImplementedError


class VectorScenario(Scenario):
    """States and effects as vectors, with the dot product as the probability rule."""

    def __init__(self, value: dict[str, Any], unit: Vector, item: Callable[[Any, str], Vector], other: str) -> None:
        self.n_states = count(value["states"], "scenario.states", "states or effects")
        self.n_effects = count(value["effects"], "scenario.effects", "states or effects")
        self.unit = unit
        self.states = [item(*x) for x in placed(value["states"], "scenario.states")]
        self.effects = [item(*x) for x in placed(value["effects"], "scenario.effects")]
        self.noise = choice(value["noise"], "scenario.noise", "type", ("depolarizing", other))
        keys(value["noise"], "scenario.noise", "type mixed" if self.noise == "depolarizing" else f"type {other}")
        self.mixed = item(value["noise"]["mixed"], "scenario.noise.mixed") if self.noise == "depolarizing" else None
        self.noisy = cache(lambda j: self.apply_noise(self.states[j]))

    def apply_noise(self, state: Vector) -> Vector:
        raise NotImplementedError

    def depolarized(self, state: Vector, mixed: Vector) -> Vector:
        n, d = inner(self.unit, state)
        return [n * x for x in mixed[0]], d * mixed[1]

    def p(self, i: int, j: int) -> Ratio:
        return inner(self.effects[i], self.states[j])

    def q(self, i: int, j: int) -> Ratio:
        return inner(self.effects[i], self.noisy(j))

    def c3_norms(self, states: Iterable[tuple[str, Vector]]) -> None:
        for name, state in states:
            n, d = inner(self.unit, state)
            if n > d:
                reject("C3", f"{name} has total probability {show((n, d))}, above 1")
        n, d = inner(self.unit, self.mixed) if self.mixed else (1, 1)
        if n != d:
            reject("C3", f"the noise's mixed state has total probability {show((n, d))}, not 1")

    def complements(self) -> list[Vector]:
        """The vectors unit - e. Notes whether one of them is neither an effect nor zero."""
        complements = [minus(self.unit, e) for e in self.effects]
        known = {reduced([*row, d]) for row, d in self.effects}
        unknown = (c for c in complements if any(c[0]) and reduced([*c[0], c[1]]) not in known)
        self.lacks_complements = any(all(any(minus(c, e)[0]) for e in self.effects) for c in unknown)
        return complements


class Gpt(VectorScenario):
    def __init__(self, value: dict[str, Any], read: Reader) -> None:
        keys(value, "scenario", "kind unit states effects noise")
        size = count(value["unit"], "scenario.unit", "dimensions")
        self.title = f"GPT of dimension {size}"
        unit = read.vector(value["unit"], "scenario.unit", size)
        super().__init__(value, unit, lambda item, place: read.vector(item, place, size), "matrix")
        if not self.mixed:
            rows = placed(value["noise"]["matrix"], "scenario.noise.matrix", size)
            self.matrix = [read.vector(row, place, size) for row, place in rows]

    def apply_noise(self, state: Vector) -> Vector:
        return self.depolarized(state, self.mixed) if self.mixed else cleared([inner(x, state) for x in self.matrix])

    def c3_physical(self) -> tuple[Side, Side]:
        noisy = [self.noisy(j) for j in range(self.n_states)]
        states = [(f"state {j}", s) for j, s in enumerate(self.states)]
        states += {reduced([*s[0], s[1]]): (f"fully noisy state {j}", s) for j, s in enumerate(noisy)}.values()
        self.c3_norms(states)
        effects = self.effects + self.complements()
        if pair := negative_pair([e for e, _ in effects], [s for _, (s, _) in states]):
            i, (name, state) = pair[0] % self.n_effects, states[pair[1]]
            found, most = show(inner(self.effects[i], state)), show(inner(self.unit, state))
            reject("C3", f"effect {i} on {name} has probability {found}, outside [0, {most}]")
        if not self.mixed:
            self.loses_probability = any(dot(self.unit[0], minus(*x)[0]) > 0 for x in paired(self.states, noisy))
        return Side(self.states), Side(self.effects)


class Quantum(VectorScenario):
    """For Hermitian matrices stored as `Reader.operator` does, tr(e s) is the dot product."""

    def __init__(self, value: dict[str, Any], read: Reader) -> None:
        keys(value, "scenario", "kind states effects noise")
        count(value["states"], "scenario.states", "states or effects")
        first = keys(value["states"][0], "scenario.states[0]", "re", "im")
        self.size = n = count(first["re"], "scenario.states[0].re", "rows in a quantum matrix")
        self.title = f"quantum of dimension {n}"
        identity = [int(a == b) for a in range(n) for b in range(n)] + [0] * n * n
        super().__init__(value, (identity, 1), lambda item, place: read.operator(item, place, n), "kraus")
        self.kraus: list[tuple[Ratio, Vector]] = []
        for term, place in [] if self.mixed else placed(value["noise"]["kraus"], "scenario.noise.kraus"):
            keys(term, place, "weight operator")
            weight = read.number(term["weight"], f"{place}.weight")
            self.kraus.append((weight, read.operator(term["operator"], f"{place}.operator", n)))
        # The adjoint's entries are the matrix's at these places, with the imaginary part negated.
        self.mirror = [b * n + a for a in range(n) for b in range(n)]

    def adjoint(self, matrix: Vector) -> Vector:
        row, half = matrix[0], self.size**2
        return [row[k] for k in self.mirror] + [-row[half + k] for k in self.mirror], matrix[1]

    def product(self, a: Vector, b: Vector) -> Vector:
        n = self.size
        rows = [[*a[0][k * n : k * n + n], *a[0][(n + k) * n : (n + k) * n + n]] for k in range(n)]
        columns = [(b[0][k : n * n : n], b[0][n * n + k :: n]) for k in range(n)]
        real = [dot(row, [*re, *map(neg, im)]) for row in rows for re, im in columns]
        return real + [dot(row, [*im, *re]) for row in rows for re, im in columns], a[1] * b[1]

    def apply_noise(self, state: Vector) -> Vector:
        if self.mixed:
            return self.depolarized(state, self.mixed)
        terms = [(w, self.product(self.product(k, state), self.adjoint(k))) for w, k in self.kraus]
        return combination(terms, len(state[0]))

    def c3_positive(self, name: str, matrix: Vector) -> None:
        """A Hermitian matrix is positive semidefinite if and only if its corner is positive and the Schur complement
        is positive semidefinite, or its first row is zero and the rest is positive semidefinite."""
        m = matrix[0]
        if self.adjoint(matrix)[0] != m:
            reject("C3", f"{name} is not Hermitian")
        for n in range(self.size, 0, -1):
            re, im, rest = m[: n * n], m[n * n :], range(1, n)
            if re[0] < 0 or (not re[0] and any([*re[:n], *im[:n]])):
                reject("C3", f"{name} is not positive semidefinite: elimination fails at row {self.size - n}")
            corner = re[0] or 1
            m = [corner * re[a * n + b] - re[a] * re[b] - im[a] * im[b] for a in rest for b in rest]
            m += [corner * im[a * n + b] - re[a] * im[b] + im[a] * re[b] for a in rest for b in rest]
            if n > 3:
                m = shortest(m)

    def c3_physical(self) -> tuple[Side, Side]:
        states = [(f"state {j}", s) for j, s in enumerate(self.states)]
        for name, state in states:
            self.c3_positive(name, state)
        for i, (effect, complement) in enumerate(paired(self.effects, self.complements())):
            self.c3_positive(f"effect {i}", effect)
            self.c3_positive(f"the identity minus effect {i}", complement)
        self.c3_norms(states)
        if self.mixed:
            self.c3_positive("the noise's mixed state", self.mixed)
        else:
            require_nonnegative("C3", "the weight of Kraus operator ", [w for w, _ in self.kraus])
            terms = [(w, self.product(self.adjoint(k), k)) for w, k in self.kraus]
            loss = minus(self.unit, combination(terms, len(self.unit[0])))
            self.c3_positive("the identity minus the sum of w K^dagger K", loss)
            self.loses_probability = any(dot(loss[0], s) for s, _ in self.states)
        upper = [k for k, m in enumerate(self.mirror) if k <= m]  # the upper triangle fixes a Hermitian matrix
        upper += [self.size**2 + k for k, m in enumerate(self.mirror) if k < m]
        sides = [Side([([row[k] for k in upper], d) for row, d in side]) for side in (self.states, self.effects)]
        return sides[0], sides[1]


Equivalence = list[tuple[int, Ratio]]  # indices with coefficients: that combination is zero


class Table(Scenario):
    def __init__(self, value: dict[str, Any], read: Reader) -> None:
        keys(value, "scenario", "kind table measurements noise", "equivalences")
        self.n_states = count(value["table"], "scenario.table", "states or effects")
        self.n_effects = m = count(value["table"][0], "scenario.table[0]", "states or effects")
        self.table = [read.numbers(row, place, m) for row, place in placed(value["table"], "scenario.table")]
        self.rows = [cleared(row) for row in self.table]
        blocks = placed(value["measurements"], "scenario.measurements")
        self.measurements = [[index(i, where, m) for i, where in placed(*block)] for block in blocks]
        if sorted(i for block in self.measurements for i in block) != list(range(m)) or not all(self.measurements):
            reject("C1", "scenario.measurements must hold every column once, and no empty measurement")
        self.stated: dict[str, list[Equivalence]] = {}
        equivalences = keys(value.get("equivalences", {}), "scenario.equivalences", "", "states effects")
        for side, key, length in ("states", "state", self.n_states), ("effects", "effect", m):
            if side in equivalences:
                limit("dimensions", length)
                items = placed(equivalences[side], f"scenario.equivalences.{side}")
                self.stated[side] = [read_equivalence(item, place, read, key, length) for item, place in items]
        self.noise = choice(value["noise"], "scenario.noise", "type", ["depolarizing"])
        keys(value["noise"], "scenario.noise", "type mixed")
        self.weights = read.numbers(value["noise"]["mixed"], "scenario.noise.mixed", self.n_states)
        self.mixed = combination(list(paired(self.weights, self.rows)), m)
        told = (
            f"{side}: {len(self.stated[side])} stated" if side in self.stated else f"{side}: all that it shows"
            for side in ("states", "effects")
        )
        self.title = f"table of {plural(len(blocks), 'measurement')} (equivalences of {', of '.join(told)})"

    def p(self, i: int, j: int) -> Ratio:
        return self.table[j][i]

    def q(self, i: int, j: int) -> Ratio:
        return self.mixed[0][i], self.mixed[1]

    def c3_physical(self) -> tuple[Side, Side]:
        for j, (row, d) in enumerate(self.rows):
            require_nonnegative("C3", f"row {j} of the table, column ", self.table[j])  # with the sums, at most 1 too
            for k, block in enumerate(self.measurements):
                if (total := sum([row[i] for i in block])) != d:
                    reject("C3", f"in row {j} of the table, measurement {k} sums to {show((total, d))}, not 1")
        require_nonnegative("C3", "the noise's weight ", self.weights)
        weights, d = cleared(self.weights)
        if sum(weights) != d:
            reject("C3", f"the noise's weights sum to {show((sum(weights), d))}, not 1")
        for side, equivalences in self.stated.items():
            vectors = self.rows if side == "states" else [cleared(column) for column in transposed(self.table)]
            for k, equivalence in enumerate(equivalences):
                residuals, d = combination([(c, vectors[n]) for n, c in equivalence], 0)
                for n, x in enumerate(residuals):
                    if x:
                        where = f"{'column' if side == 'states' else 'row'} {n}"
                        reject("C3", f"the table breaks equivalence {k} of the {side} by {show((x, d))} in {where}")
        stated = self.stated
        states = free_side(stated["states"], self.n_states) if "states" in stated else Side(self.rows)
        if "effects" not in stated:
            return states, Side([cleared([self.p(i, j) for j in states.basis]) for i in range(self.n_effects)])
        first = [(i, (-1, 1)) for i in self.measurements[0]]
        same_sums = [first + [(i, (1, 1)) for i in block] for block in self.measurements[1:]]
        return states, free_side(stated["effects"] + same_sums, self.n_effects)


def read_equivalence(value: Any, place: str, read: Reader, key: str, length: int) -> Equivalence:
    terms = [(keys(term, where, f"{key} coefficient"), where) for term, where in placed(value, place)]
    return [
        (index(t[key], f"{at}.{key}", length), read.number(t["coefficient"], f"{at}.coefficient")) for t, at in terms
    ]


def free_side(equivalences: list[Equivalence], length: int) -> Side:
    """Vectors whose dependencies are just those that follow from the equivalences."""
    _, echelon = eliminate(combination([(c, (unit_row(n, length), 1)) for n, c in e], length)[0] for e in equivalences)
    free = [n for n in range(length) if n not in echelon]
    vectors: dict[int, Vector] = {n: (unit_row(k, len(free)), 1) for k, n in enumerate(free)}
    vectors.update({n: ([-row[k] for k in free], row[n]) for n, row in echelon.items()})
    return Side([vectors[n] for n in range(length)])


def c3_quotient(scenario: Scenario, states: Side, effects: Side) -> tuple[Side, Side]:
    """The sides whose dependencies are those of P's columns and rows. The noise must not break them."""
    every_state, every_effect = range(scenario.n_states), range(scenario.n_effects)
    columns = Side([cleared([scenario.p(i, j) for i in effects.basis]) for j in every_state])
    rows = Side([cleared([scenario.p(i, j) for j in states.basis]) for i in every_effect])
    for i in effects.basis:
        if fault := columns.nonlinear([scenario.q(i, j) for j in every_state]):
            reject("C3", f"the noise separates states that the quotient identifies: Q[{i}]{fault}")
    for j in states.basis:
        if fault := rows.nonlinear([scenario.q(i, j) for i in every_effect]):
            reject("C3", f"the noise separates effects that the quotient identifies: in column {j}, Q{fault}")
    return columns, rows


def require_nonnegative(condition: str, place: str, values: Sequence[Ratio]) -> None:
    for k, (n, d) in enumerate(values):
        if n < 0:
            reject(condition, f"{place}{k} is {show((n, d))}, below 0")


# ---- C4, C5 and C6: the model


def c4_model_nonnegative(model: list[Term]) -> None:
    require_nonnegative("C4", "the weight of model term ", [weight for weight, _, _ in model])
    for k, (_, mu, xi) in enumerate(model):
        require_nonnegative("C4", f"in model term {k}, the value of state ", mu)
        require_nonnegative("C4", f"in model term {k}, the value of effect ", xi)


def c5_model_noncontextual(model: list[Term], states: Side, effects: Side) -> None:
    for name, side, lists in ("states", states, [t[1] for t in model]), ("effects", effects, [t[2] for t in model]):
        for values, k in {tuple(values): k for k, values in enumerate(lists)}.items():
            if fault := side.nonlinear(values):
                reject("C5", f"the model is contextual: model[{k}].{name}{fault}")


def at_noise(r: Ratio, clean: Ratio, noisy: Ratio) -> Ratio:
    """(1 - r) clean + r noisy."""
    return (r[1] - r[0]) * (clean[0] * noisy[1]) + r[0] * (noisy[0] * clean[1]), r[1] * clean[1] * noisy[1]


def c6_model_reproduces(model: list[Term], r: Ratio, scenario: Scenario, states: Side, effects: Side) -> None:
    """The model (by C5) and P_r are both linear on each side, so they agree everywhere if they do on the bases."""
    terms = [(w, cleared([mu[j] for j in states.basis]), xi) for w, mu, xi in model]
    for i in effects.basis:
        row, d = combination([((w[0] * xi[i][0], w[1] * xi[i][1]), mu) for w, mu, xi in terms if xi[i][0]], states.rank)
        for j, n in paired(states.basis, row):
            wanted = at_noise(r, scenario.p(i, j), scenario.q(i, j))
            if n * wanted[1] != wanted[0] * d:
                reject("C6", f"for effect {i} on state {j} the model gives {show((n, d))}, but P_r is {show(wanted)}")


# ---- C7 and C8: the witness


def extreme_rays(side: Side, progress: Progress) -> list[Row]:
    """Every extreme ray of the cone of f with <f, v> >= 0 for all the side's vectors v, by double description.

    The basis alone gives a simplicial cone. Each further vector cuts off the rays that are negative on it, and every
    edge from one of those to a positive ray gives a new ray where it crosses the vector's wall, <f, v> = 0.
    """
    basis = [reduced(side.vectors[j][0]) for j in side.basis]
    vectors = list(dict.fromkeys(basis + [reduced(v) for v, _ in side.vectors if any(v)]))
    rays: dict[int, tuple[Row, set[int], set[int]]] = {}  # by number: f, and the vectors where it is 0 and negative
    walls = dict.fromkeys(range(side.rank), 0)  # for each vector that has cut: the rays on its wall, as a bit mask
    waiting = {v: set[int]() for v in range(side.rank, len(vectors))}  # for each other: the rays not positive on it
    born = 0

    def add(f: Row, zero: set[int], negative: set[int], unknown: Iterable[int]) -> None:
        nonlocal born
        for v in unknown:
            value = dot(f, vectors[v])
            if value < 0:
                negative.add(v)
            elif not value:
                zero.add(v)
        bit = 1 << born
        for v in zero | negative:
            if v in walls:
                walls[v] |= bit
            elif v in waiting:
                waiting[v].add(born)
        rays[born] = f, zero, negative
        born += 1
        limit("rays of a cone", len(rays))

    for f, _ in side.duals:
        add(reduced(f), set(), set(), range(len(vectors)))
    alive = (1 << born) - 1
    while waiting:
        progress(f"{len(rays):,} so far, {len(waiting):,} vectors to go")
        v = max(waiting, key=lambda v: len(waiting[v]))  # any order is right, but this one keeps the cones small
        touched = waiting.pop(v)
        cut = [k for k in touched if v in rays[k][2]]
        if not cut:
            continue  # the vectors before it imply this one
        positive, first_new = alive ^ sum(1 << k for k in touched), born
        for k in cut:
            f, f_zero, f_negative = rays[k]
            f_value, f_walls = dot(f, vectors[v]), walls.keys() & f_zero
            # Two rays share an edge if and only if no third lies on all their common walls. That takes rank - 2
            # common walls, and so many are enough if f has only rank - 1, since those are then independent.
            spare = len(f_walls) - (side.rank - 2)
            for other in members(near(positive, [walls[w] for w in f_walls], spare)):
                g, g_zero, g_negative = rays[other]
                if spare > 1 and reduce(and_, [walls[w] for w in f_walls & g_zero], alive) != (1 << k) | (1 << other):
                    continue
                # The new ray is a positive combination of f and g, so it needs no test where their signs agree.
                new = shortest(cross(dot(g, vectors[v]), f, f_value, g))
                add(new, f_zero & g_zero, f_negative & g_negative, f_negative ^ g_negative)
        for k in cut:
            _, zero, negative = rays.pop(k)
            for w in waiting.keys() & (zero | negative):
                waiting[w].remove(k)
            alive ^= 1 << k
        alive |= (1 << born) - (1 << first_new)
        walls[v] = alive ^ positive
    return [f for f, _, _ in rays.values()]


def near(rays: int, walls: list[int], spare: int) -> int:
    """Of the rays in this mask, those that lie on all these walls but at most `spare`."""
    missing = [rays] * (spare + 1)  # missing[m]: the rays that miss at most m of the walls so far
    for wall in walls:
        for m in range(spare, 0, -1):
            missing[m] = (missing[m] & wall) | missing[m - 1]
        missing[0] &= wall
    return missing[spare]


def c7_witness_valid(witness: list[Cell], states: Side, effects: Side, progress: Progress) -> None:
    """With xi = <g, .> and mu = <f, .>, the witness is I(xi mu^T) = <g, Y f> for Y = sum c e s^T."""
    by_effect: dict[int, list[tuple[Ratio, Vector]]] = {}
    for i, j, c in witness:
        by_effect.setdefault(i, []).append((c, states.vectors[j]))
    sums = [(effects.vectors[i], combination(terms, states.rank)) for i, terms in by_effect.items()]
    outer = [((1, e_d), ([x * y for x in e for y in s], s_d)) for (e, e_d), (s, s_d) in sums]
    flat = reduced(combination(outer, effects.rank * states.rank)[0])
    y = [flat[k * states.rank : (k + 1) * states.rank] for k in range(effects.rank)]

    fs = extreme_rays(states, lambda text: progress(f"rays of the states: {text}"))
    s, e = ({reduced(v) for v, _ in side.vectors} for side in (states, effects))
    # If the effects are the states, and others that cut off no ray, then the two cones are one.
    same = s <= e and not negative_pair(fs, e - s)
    gs = fs if same else extreme_rays(effects, lambda text: progress(f"rays of the effects: {text}"))

    def images() -> Iterator[Row]:
        for k, f in enumerate(fs):
            if k % 256 == 0:
                progress(f"pairs of rays: {k * len(gs):,} of {len(fs) * len(gs):,}")
            yield [dot(row, f) for row in y]

    if pair := negative_pair(gs, images()):
        xi = [inner((gs[pair[0]], 1), v) for v in effects.vectors]
        mu = [inner((fs[pair[1]], 1), v) for v in states.vectors]
        value = evaluate(witness, lambda i, j: (xi[i][0] * mu[j][0], xi[i][1] * mu[j][1]))
        reject("C7", f"the witness is {show(value)}, below 0, on the rays xi = {show_all(xi)} and mu = {show_all(mu)}")


def evaluate(witness: list[Cell], table: Callable[[int, int], Ratio]) -> Ratio:
    return inner(cleared([c for _, _, c in witness]), cleared([table(i, j) for i, j, _ in witness]))


def c8_witness_decides(witness: list[Cell], claim: str, r: Ratio, scenario: Scenario) -> None:
    clean, noisy = evaluate(witness, scenario.p), evaluate(witness, scenario.q)
    at_r = at_noise(r, clean, noisy)
    if claim != "nonclassical" and not clean[0] < 0:
        reject("C8", f"I(P) is {show(clean)}, not below 0")
    if claim == "never-classical" and not noisy[0] < 0:
        reject("C8", f"I(Q) is {show(noisy)}, not below 0")
    if claim == "nonclassical" and not at_r[0] < 0:
        reject("C8", f"I(P_r) is {show(at_r)}, not below 0")
    if claim == "robustness" and at_r[0]:
        reject("C8", f"I(P_r) is {show(at_r)}, not 0")
    if claim == "at-least" and at_r[0] > 0:
        reject("C8", f"I(P_r) is {show(at_r)}, above 0")


# ---- The one path to "accepted"


def verify(text: str | bytes, progress: Progress) -> Claim:
    document = parse(text)
    choice(document, "the certificate", "format", ["exactnc-certificate"])
    choice(document, "the certificate", "version", [1])
    keys(document, "the certificate", "format version scenario claim", "model witness field notion moved about")
    moved = "moved" in document and choice(document, "the certificate", "moved", [True])
    notion = choice(document, "the certificate", "notion", ["quotient"]) if "notion" in document else "standard"
    if not isinstance(document.get("about", {}), dict):
        reject("C1", f"about must be an object, not {quote(document['about'])}")
    read = Reader(document)
    kinds: dict[str, Callable[[Any, Reader], Scenario]] = {"gpt": Gpt, "quantum": Quantum, "table": Table}
    scenario = kinds[choice(document["scenario"], "scenario", "kind", kinds)](document["scenario"], read)
    claim = choice(document["claim"], "claim", "type", PROOFS)
    keys(document["claim"], "claim", "type" if claim == "never-classical" else "type r")
    r = read.number(document["claim"].get("r", "0"), "claim.r")
    model = read_model(document.get("model", []), read, scenario)
    witness = read_witness(document.get("witness", []), read, scenario)
    if read.field:
        read.field.c2_one_root()
    c1_claim(document, claim, r)

    progress("the scenario")
    states, effects = scenario.c3_physical()
    spans = states.rank, effects.rank
    if notion == "quotient":
        states, effects = c3_quotient(scenario, states, effects)
    if "model" in document:
        progress("the model")
        c4_model_nonnegative(model)
        c5_model_noncontextual(model, states, effects)
        c6_model_reproduces(model, r, scenario, states, effects)
    if "witness" in document:
        c7_witness_valid(witness, states, effects, progress)
        c8_witness_decides(witness, claim, r, scenario)

    rank = len(eliminate(cleared([scenario.p(i, j) for j in states.basis])[0] for i in effects.basis)[0])
    field = read.field and (read.field.polynomial, read.field.interval)
    exact = in_powers_of_t(r)
    proven = Claim(type=claim, field=field, moved=moved, notion=notion, document=document)
    proven.r = None if claim == "never-classical" else exact if len(exact) > 1 else exact[0]
    proven._text = describe(proven, show(r), scenario, spans, rank)
    return proven


def check_text(text: str | bytes, *, progress: Progress | None = None) -> Claim:
    """The claim that this certificate proves. Raises CertificateRejected or CertificateUndecided."""
    try:
        return verify(text, progress or (lambda _: None))
    except RecursionError:
        reason = f"past the checker's limit of {LIMITS['levels of nesting']} levels of nesting"
    except MemoryError:
        reason = "the checker ran out of memory"
    raise CertificateUndecided(reason)


def check_file(path: str | os.PathLike[str], *, progress: Progress | None = None) -> Claim:
    """As `check_text`. Raises OSError if the file cannot be read."""
    data = bytearray()
    with open(path, "rb") as file:
        limit("bytes in the file", os.fstat(file.fileno()).st_size)
        while piece := file.read(1 << 16):  # a pipe has no size to ask for
            data += piece
            limit("bytes in the file", len(data))
    return check_text(bytes(data), progress=progress)


# ---- Words. Nothing below decides anything.

MEANINGS = {
    "classical": "classical at noise r = {}",
    "nonclassical": "nonclassical at noise r = {}",
    "robustness": "robustness r = {}: this is the least noise that makes the scenario classical",
    "at-least": "at-least r = {}: no less noise makes the scenario classical",
    "never-classical": "never-classical: no r in [0, 1] makes the scenario classical",
}


def describe(claim: Claim, r: str, scenario: Scenario, spans: tuple[int, int], rank: int) -> str:
    lines = [MEANINGS[claim.type].format(r)]
    if claim.field:
        low, high = (show_fraction(x) for x in claim.field[1])
        lines.append(f"field: t is the root of {show_polynomial(claim.field[0])} in [{low}, {high}]")
    lines += [
        f"scenario: {scenario.title}",
        f"{plural(scenario.n_states, 'state')} spanning {plural(spans[0], 'dimension')}, "
        f"{plural(scenario.n_effects, 'effect')} spanning {spans[1]}; P has rank {rank}",
        f"noise: {scenario.noise}" + ", which loses probability" * scenario.loses_probability,
        f"notion: {claim.notion}" + " (what P cannot tell apart is identified)" * (claim.notion == "quotient"),
    ]
    if claim.moved:
        lines.append("moved: this scenario is not quite the input that it was made from")
    if scenario.lacks_complements:
        lines.append(
            "some effect's complement is not listed: a model is a simplicial-cone embedding of the cones as given, "
            "and its response functions may exceed 1"
        )
    return "\n  ".join(lines)


def plural(n: int, noun: str) -> str:
    return f"{n} {noun}" + "s" * (n != 1)


def in_powers_of_t(ratio: Ratio) -> tuple[Fraction, ...]:
    n, d = ratio
    scale = n.field.scale if isinstance(n, Algebraic) else 1
    return tuple(Fraction(x * scale**k, d) for k, x in enumerate(coefficients(n)))


def show_integer(n: int) -> str:
    digits = str(decimal.Decimal(abs(n)))  # str(n) obeys Python's limit on digits
    return "-" * (n < 0) + (digits if len(digits) <= 40 else f"{digits[:10]}...{digits[-10:]}[{len(digits)} digits]")


def show_fraction(x: Fraction) -> str:
    return show_integer(x.numerator) + f"/{show_integer(x.denominator)}" * (x.denominator > 1)


def show_polynomial(p: Sequence[Fraction]) -> str:
    terms = [show_fraction(x) + ("", " t", f" t^{k}")[min(k, 2)] for k, x in enumerate(p) if x] or ["0"]
    text = " + ".join(terms if len(terms) <= 9 else [*terms[:3], "...", terms[-1]]).replace("+ -", "- ")
    return re.sub(r"(^-?| )1 t", r"\1t", text)


def show(ratio: Ratio) -> str:
    """The number exactly, or shortened if it is long; and in decimals if it is not plain at sight."""
    (n, d), text = ratio, show_polynomial(in_powers_of_t(ratio))
    if isinstance(n, Algebraic):
        if not n:
            return "0"
        rounded([n], 64)  # refines the field until n is known to so many bits
        n, d = ratio[0].field.enclose(n)[0], d << ratio[0].field.bits
    elif len(text) <= 7:
        return text
    context = decimal.Context(12, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, 0, traps=[])
    return f"{text} (about {context.to_sci_string(context.divide(n, d))})"


def show_all(ratios: Sequence[Ratio]) -> str:
    return f"({', '.join([show_polynomial(in_powers_of_t(x)) for x in ratios[:8]] + ['...'] * (len(ratios) > 8))})"


def quote(value: Any) -> str:
    """A value from the file, short and safe for a terminal."""
    if isinstance(value, (list, dict)):
        return "a list" if isinstance(value, list) else "an object"
    text = show_integer(value) if type(value) is int else json.dumps(value)
    return text if len(text) <= 50 else text[:47] + "..."


def main(arguments: Sequence[str]) -> int:
    """Checks each file, prints the outcomes, and returns the exit status."""
    asks_for_help = list(arguments) in (["-h"], ["--help"])
    if asks_for_help or not arguments:
        print("\n\n".join((__doc__ or "").split("\n\n")[:3]), file=sys.stdout if asks_for_help else sys.stderr)
        return 0 if asks_for_help else 2
    failures = set()
    for path in arguments:
        try:
            status, outcome = 0, f"accepted: {check_file(path)}"
        except CertificateRejected as error:
            status, outcome = 1, f"rejected: {error}"
        except OSError as error:
            status, outcome = 2, f"cannot be opened: {error.strerror}"
        except CertificateUndecided as error:
            status, outcome = 3, f"undecided: {error}"
        stream = sys.stderr if status else sys.stdout
        name = str(path) if str(path).isprintable() else ascii(path)
        encoding = stream.encoding or "utf-8"
        print(f"{name}: {outcome}".encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
        failures |= {status} - {0}
    return min(failures, default=0)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # nobody reads the outcomes; a flush at exit would fail again
        os._exit(141)
