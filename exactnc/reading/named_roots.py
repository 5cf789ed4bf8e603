"""`rootof(polynomial, near)`: the real root of a rational polynomial in x that lies nearest to a value."""

from functools import lru_cache

from flint import arb, ctx, fmpq, fmpq_poly

from exactnc.exact.field import Number
from exactnc.exact.polynomials import X, field_at, height, integral_scale, real_roots, rescaled
from exactnc.reading.syntax import DIVIDES_BY_ZERO, MAX_BITS, ROOTOF_USAGE, TOO_LARGE, NumberError, Tree

MAX_DEGREE = 64
_MAX_PRECISION = 1 << 12


@lru_cache(64)
def named_root(polynomial_tree: Tree, near_tree: Tree) -> Number:
    polynomial, near = _polynomial(polynomial_tree), _polynomial(near_tree)
    if polynomial.degree() < 1 or near.degree() > 0:
        raise NumberError(ROOTOF_USAGE)
    factor, index = _nearest([factor for factor, _ in polynomial.factor()[1]], near[0])
    monic = factor / factor.leading_coefficient()
    if monic.degree() == 1:
        return -monic[0]
    scale = integral_scale(monic)
    return field_at(rescaled(monic, scale), lambda bits: real_roots(monic, bits)[index] * scale).element(X / scale)


def _nearest(factors: list[fmpq_poly], near: fmpq) -> tuple[fmpq_poly, int]:
    bits = 64
    while bits <= _MAX_PRECISION:
        with ctx.workprec(bits):
            roots = [(abs(x - arb(near)), f, k) for f in factors for k, x in enumerate(real_roots(f, bits))]
        if not roots:
            raise NumberError("the polynomial has no real root")
        best, *others = sorted(roots, key=lambda root: root[0].mid())
        if all(best[0] < other[0] for other in others):
            return best[1:]
        bits *= 4
    raise NumberError("two roots are equally near that value; give one closer to the root that you mean")


def _polynomial(tree: Tree) -> fmpq_poly:
    kind = tree[0]
    if kind == "number":
        return fmpq_poly([tree[1]])
    if tree == ("name", "x"):
        return X
    if kind not in ("+", "*", "-", "/", "^"):
        raise NumberError("rootof takes only x and rational numbers")
    result, *others = map(_polynomial, tree[1:])
    if kind == "-":
        return -result
    if kind == "/":
        if result.degree():
            raise NumberError("rootof takes a polynomial, which does not divide by x" if result else DIVIDES_BY_ZERO)
        return fmpq_poly([1 / result[0]])
    if kind == "^":
        exponent = others[0][0]
        if others[0].degree() > 0 or exponent.q != 1 or exponent < 0:
            raise NumberError("rootof takes a polynomial, whose powers are whole numbers")
        _require_small(result.degree() * int(exponent.p), max(height(result) - 1, 1) * int(exponent.p))
        return result ** int(exponent.p)
    for other in others:
        result = result + other if kind == "+" else result * other
        _require_small(result.degree(), height(result))
    return result


def _require_small(degree: int, bits: int) -> None:
    if degree > MAX_DEGREE:
        raise NumberError(f"the polynomial's degree is past the limit of {MAX_DEGREE}")
    if bits * max(degree, 1) > 4 * MAX_BITS:
        raise NumberError(TOO_LARGE)
