"""The smallest field that holds given numbers, under a generator with a small polynomial."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count

from flint import fmpq, fmpq_poly

from exactnc.exact.field import ONE, ZERO, Algebraic, Number, NumberField
from exactnc.exact.matrices import Matrix, echelon, inverse, multiply, solve, transpose
from exactnc.exact.polynomials import (
    X,
    as_polynomial,
    field_at,
    height,
    integral_scale,
    minimal_polynomial,
    padded,
    powers,
    rescaled,
)


def smallest_field(numbers: Sequence[Number]) -> tuple[Number, ...]:
    """The same numbers, in the subfield that they generate."""
    if Algebraic not in map(type, numbers):
        return tuple(numbers)
    distinct = list({x: None for x in numbers if isinstance(x, Algebraic)})
    field = distinct[0].field
    basis = _closure(field, distinct)
    if basis is None:
        return tuple(numbers)
    generator, subfield = _subfield(field, basis)
    moved = dict(zip(distinct, map(subfield.element, in_powers_of(generator, subfield.degree, distinct)), strict=True))
    return tuple(moved[x] if isinstance(x, Algebraic) else x for x in numbers)


def in_powers_of(generator: Algebraic, degree: int, numbers: Sequence[Number]) -> list[fmpq_poly]:
    """Numbers of Q(generator), a field of that degree, as polynomials in the generator."""
    columns, change = _change_of_basis(generator.field, generator, degree)
    rows = [[polynomial[j] for j in columns] for polynomial in map(as_polynomial, numbers)]
    return [_polynomial(row) for row in multiply(rows, change)]


@lru_cache(256)
def _change_of_basis(field: NumberField, generator: Algebraic, degree: int) -> tuple[tuple[int, ...], Matrix]:
    rows = _rows(field, powers(generator, degree))
    columns = echelon(rows)[1]
    return columns, inverse([[row[j] for j in columns] for row in rows])


def _polynomial(row: Sequence[Number]) -> fmpq_poly:
    return fmpq_poly(list(row))  # type: ignore[arg-type]


def _rows(field: NumberField, numbers: Sequence[Number]) -> list[list[fmpq]]:
    return [padded(as_polynomial(x), field.degree) for x in numbers]


def _span(field: NumberField, numbers: Sequence[Number]) -> list[Number]:
    return [field.element(_polynomial(row)) for row in echelon(_rows(field, numbers))[0]]


def _closure(field: NumberField, numbers: Sequence[Number]) -> tuple[Number, ...] | None:
    """The echelon basis of the subfield that they generate, or None if that is the whole field."""
    generators = _span(field, [ONE, *numbers])
    basis: list[Number] = [ONE]
    for x in generators[1:]:
        size = 0
        # The basis spans a field L times the first 2^k powers of x; it stops growing only at L(x).
        while size < len(basis):
            size, basis, x = len(basis), _span(field, basis + [x * y for y in basis]), x * x
            if 2 * max(len(basis), len(generators)) > field.degree:
                return None
    return tuple(basis)


@lru_cache(256)
def _subfield(field: NumberField, basis: tuple[Number, ...]) -> tuple[Algebraic, NumberField]:
    """A generator made of the traces of t, t^2, ... down to the subfield, which are as small as t is."""
    traces = [x for x in _projections(field, basis) if isinstance(x, Algebraic)]
    best = _tidy(traces[0])
    for k in count(1):
        if best[1].degree() == len(basis) and k > 2:
            break
        other = _tidy(traces[k % len(traces)])
        sums = [best[0] + c * other[0] for c in (1, -1, k + 1)] if best[1].degree() < len(basis) else []
        candidates = [best, other, *(_tidy(x) for x in sums if isinstance(x, Algebraic))]
        best = min(candidates, key=lambda pair: (-pair[1].degree(), _size(pair[1])))
    return best[0], field_at(best[1], best[0].ball)


def _projections(field: NumberField, basis: Sequence[Number]) -> list[Number]:
    """The powers of t, projected on the subfield along the trace form."""
    degree, f = field.degree, field.polynomial
    # f'/f is the sum of trace(t^k) / x^(k + 1).
    sums = padded(f.derivative().left_shift(2 * degree) // f, 2 * degree)[::-1]
    rows = _rows(field, basis)
    paired = multiply(rows, [sums[k : k + degree] for k in range(degree)])
    weights = solve(multiply(paired, transpose(rows)), paired)
    return [field.element(_polynomial(row)) for row in multiply(transpose(weights), rows)]


def _size(polynomial: fmpq_poly) -> tuple[int, int]:
    return sum(map(height, polynomial.coeffs())), sum(map(bool, polynomial.coeffs()))


def _tidy(x: Algebraic) -> tuple[Algebraic, fmpq_poly]:
    """A positive algebraic integer a x + b with a small minimal polynomial, and that polynomial."""
    polynomial = minimal_polynomial(x)
    degree = polynomial.degree()
    scale = integral_scale(polynomial)
    mean = -polynomial[degree - 1] / degree
    options = []
    for shift in (mean,) if degree == 2 else (mean, ZERO, (mean * scale).round() / scale):
        shifted = polynomial(X + shift)
        factor = integral_scale(shifted) * (1 if x > shift else -1)
        options.append((Algebraic(x.field, (x.polynomial - shift) * factor), rescaled(shifted, factor)))
    return min(options, key=lambda pair: _size(pair[1]))
