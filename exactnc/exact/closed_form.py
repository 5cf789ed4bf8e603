"""Exact numbers as people read them: text in the input syntax, LaTeX, and Python's own types."""

from fractions import Fraction
from typing import Any

from exactnc.exact.field import Algebraic, Number, to_fraction


def number_text(x: Number) -> str:
    """A reduced fraction, a closed form or a named root."""
    return repr(float(x)) if isinstance(x, Algebraic) else str(x)


def number_latex(x: Number) -> str:
    if isinstance(x, Algebraic) or x.q == 1:
        return number_text(x)
    return rf"{'-' if x < 0 else ''}\frac{{{abs(x.p)}}}{{{x.q}}}"


def public(x: Number) -> Fraction | Any:
    """A `Fraction`, or a SymPy number if irrational."""
    return float(x) if isinstance(x, Algebraic) else to_fraction(x)
