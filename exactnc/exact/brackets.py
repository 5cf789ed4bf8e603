"""Rational intervals around one irrational root. Finding all the complex roots is far slower where they cluster."""

from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz


def isolates(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> bool:
    """Whether Descartes's rule of signs shows just one root inside. It does so once the interval is small enough."""
    on_unit_interval = polynomial(fmpq_poly([low, high - low]))
    on_positive_axis = fmpq_poly(on_unit_interval.coeffs()[::-1])(fmpq_poly([1, 1]))
    signs = [c > 0 for c in on_positive_axis.numer().coeffs() if c]
    return sum(a != b for a, b in pairwise(signs)) == 1


def narrow(polynomial: fmpq_poly, low: fmpq, high: fmpq, bits: int) -> tuple[fmpq, fmpq]:
    """An isolating interval cut to 2^-bits or less, by Abbott's quadratic interval refinement.

    The secant points at one of 2^cuts equal parts. While it is right, `cuts` doubles; else the interval is halved.
    """
    at_low, at_high, cuts = polynomial(low), polynomial(high), 2
    while (excess := ((high - low) * fmpz(2) ** bits).ceil()) > 1:
        parts = fmpz(2) ** min(cuts, excess.bit_length())
        k = (parts * at_low / (at_low - at_high)).floor()
        left, right = low + (high - low) * k / parts, low + (high - low) * (k + 1) / parts
        at_left, at_right = polynomial(left), polynomial(right)
        if (at_left > 0) != (at_right > 0):
            low, high, at_low, at_high, cuts = left, right, at_left, at_right, 2 * cuts
            continue
        middle, cuts = (low + high) / 2, max(cuts // 2, 2)
        at_middle = polynomial(middle)
        if (at_middle > 0) == (at_low > 0):
            low, at_low = middle, at_middle
        else:
            high, at_high = middle, at_middle
    return low, high
