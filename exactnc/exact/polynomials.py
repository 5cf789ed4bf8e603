"""Polynomials of algebraic numbers, and the number fields that their real roots name."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any, TypeAlias

from flint import arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat

from exactnc.exact.brackets import isolates
from exactnc.exact.field import ONE, ZERO, Algebraic, Number, NumberField

X = fmpq_poly([0, 1])

Enclosure: TypeAlias = Callable[[int], arb]
"""A real number, as a ball around it that shrinks to nothing as the working precision, in bits, grows."""

_LATTICE_WORK = 9_000_000
"""Bounds precision times dimension squared in `guess`, which keeps a failure to seconds."""


def enclosure(x: Number) -> Enclosure:
    return x.ball if isinstance(x, Algebraic) else lambda _: arb(x)


def height(x: Number | fmpq_poly) -> int:
    """The bits of the longest integer that it is written with."""
    if isinstance(x, fmpq):
        return int(x.height_bits())
    polynomial = x.polynomial if isinstance(x, Algebraic) else x
    return max(polynomial.numer().height_bits(), polynomial.denom().bit_length())


def as_polynomial(x: Number) -> fmpq_poly:
    return x.polynomial if isinstance(x, Algebraic) else fmpq_poly([x])


def padded(polynomial: fmpq_poly, length: int) -> list[fmpq]:
    coefficients = polynomial.coeffs()
    return coefficients + [ZERO] * (length - len(coefficients))


def coordinates(field: NumberField, numbers: Sequence[Number]) -> list[list[fmpq]]:
    """A row for each number: its coefficients of 1, t, t^2, ..."""
    return [padded(as_polynomial(x), field.degree) for x in numbers]


def evaluate(polynomial: fmpq_poly, x: Number) -> Number:
    value: Number = ZERO
    for coefficient in reversed(polynomial.coeffs()):
        value = value * x + coefficient
    return value


def powers(x: Number, count: int) -> list[Number]:
    found: list[Number] = [ONE]
    while len(found) < count:
        found.append(found[-1] * x)
    return found


def minimal_polynomial(x: Number) -> fmpq_poly:
    """Monic."""
    if not isinstance(x, Algebraic):
        return X - x
    modulus, degree = x.field.polynomial, x.field.degree
    rows = [x.polynomial]
    while len(rows) < degree:
        rows.append(rows[-1].left_shift(1) % modulus)
    characteristic = fmpq_mat([padded(row, degree) for row in rows]).charpoly()
    return characteristic // characteristic.gcd(characteristic.derivative())


def largest_root(numbers: list[tuple[fmpz, int]]) -> fmpz:
    """A large s with s^k dividing n for each pair (n, k): the largest, but for factors that are hard to find."""
    found = fmpz(1)
    common: Any = reduce(fmpz.gcd, (n for n, _ in numbers))
    for prime, multiplicity in common.factor_smooth(16):
        step = 1 << int(multiplicity).bit_length()
        while step := step // 2:
            while all(n % (found * prime**step) ** k == 0 for n, k in numbers):
                found *= prime**step
    return found


def integral_scale(polynomial: fmpq_poly) -> fmpq:
    """A small s > 0 that makes s times each root of a monic polynomial an algebraic integer."""
    degree, denominator = polynomial.degree(), polynomial.denom()
    cleared = [((c * denominator ** (degree - k)).p, degree - k) for k, c in enumerate(polynomial.coeffs()[:-1]) if c]
    return fmpq(denominator, largest_root(cleared))


def rescaled(polynomial: fmpq_poly, scale: fmpq) -> fmpq_poly:
    """The monic polynomial whose roots are `scale` times this monic one's."""
    return fmpq_poly([c * scale ** (polynomial.degree() - k) for k, c in enumerate(polynomial.coeffs())])


def real_roots(polynomial: fmpq_poly, bits: int) -> tuple[arb, ...]:
    """Disjoint balls around the real roots, in ascending order."""
    return _real_roots(tuple(polynomial.coeffs()), bits)


@lru_cache(64)
def _real_roots(coefficients: tuple[fmpq, ...], bits: int) -> tuple[arb, ...]:
    with ctx.workprec(bits):
        roots: list[Any] = fmpq_poly(list(coefficients)).complex_roots()
    return tuple(z.real for z, _ in roots if z.imag.is_zero())


def root_index(polynomial: fmpq_poly, root: Enclosure) -> int:
    """Which real root it is, counting from the lowest."""
    bits = 64
    while True:
        with ctx.workprec(bits):
            ball = root(bits)
        candidates = [k for k, other in enumerate(real_roots(polynomial, bits)) if other.overlaps(ball)]
        if len(candidates) == 1:
            return candidates[0]
        bits *= 2


def vanishing_factor(polynomial: fmpq_poly, root: Enclosure) -> fmpq_poly:
    """The monic irreducible factor with this root: the one left when balls have ruled out all others."""
    factors = [factor for factor, _ in polynomial.factor()[1]]
    bits = 128
    while len(factors) > 1:
        with ctx.workprec(bits):
            ball = root(bits)
            factors = [factor for factor in factors if arb_poly(factor)(ball).contains(0)]
        bits *= 2
    return factors[0] / factors[0].leading_coefficient()


def field_at(polynomial: fmpq_poly, root: Enclosure) -> NumberField:
    """The field that this root of an irreducible polynomial generates. A root always gives an equal field."""
    shift, bits = 0, 64
    while True:
        with ctx.workprec(bits):
            k = (root(bits) * fmpz(2) ** shift).floor().unique_fmpz()
        if k is None:
            bits *= 2
        elif isolates(polynomial, low := fmpq(k, 2**shift), high := fmpq(k + 1, 2**shift)):
            return _shared(NumberField(polynomial, low, high))
        else:
            shift = 2 * shift or 1


@lru_cache(256)
def _shared(field: NumberField) -> NumberField:
    """The first of the equal fields, which keeps the balls that it has worked out."""
    return field


def guess(field: NumberField, number: Enclosure, holds: Callable[[Number], bool], longest: int = 4096) -> Number | None:
    """The number as an element of the field, by lattice reduction, if that finds one for which `holds` is true.

    `holds` must be exact and true of that number alone. Coefficients of up to `longest` bits are looked for, so
    None does not prove that it lies outside the field.
    """
    size = field.degree + 1
    bits = 1 << (8 * size).bit_length()
    while bits <= 2 * size * longest and bits * size**2 <= _LATTICE_WORK:
        with ctx.workprec(2 * bits):
            t = field.root(2 * bits)
            values = [*(t**k for k in range(field.degree)), number(2 * bits)]
            scaled = [(x * fmpz(2) ** bits).mid().floor().unique_fmpz() for x in values]
        rows = [[*(int(j == k) for j in range(size)), x or 0] for k, x in enumerate(scaled)]
        *coefficients, denominator, _ = fmpz_mat(rows).lll().tolist()[0]
        if denominator and holds(found := field.element(fmpq_poly(coefficients) / -denominator)):
            return found
        bits *= 2
    return None
