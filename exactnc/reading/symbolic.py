"""SymPy numbers as leaves. The tree is walked and written in our number syntax; no text goes to SymPy."""

import sys
from fractions import Fraction
from typing import Any

from flint import fmpz

from exactnc.errors import InputError

_CONSTANTS = {"ImaginaryUnit": "i", "Pi": "pi", "Exp1": "exp(1)", "GoldenRatio": "((1+sqrt(5))/2)"}
_FUNCTIONS = ("sin", "cos", "tan", "exp")
_DOUBLE_DIGITS = 17


def sympy_leaf(x: Any) -> Any:
    if getattr(x, "is_Matrix", False):
        raise InputError("a matrix expression has no entries to read; call as_explicit() on it")
    if x.is_Rational:
        return int(x.p) if x.q == 1 else Fraction(int(x.p), int(x.q))
    if x.free_symbols:
        names = ", ".join(sorted(map(str, x.free_symbols)))
        raise InputError(f"the symbol {names} has no value; substitute one with subs()")
    if not x.atoms(sys.modules["sympy"].Float):
        try:
            return _text(x)
        except RecursionError:
            raise InputError("the expression is nested too deeply") from None
        except _NoSyntax:
            pass
    return _double(x)


class _NoSyntax(Exception):
    """The number is something like log(2), which is read as a double."""


def _text(x: Any) -> str:
    kind = type(x).__name__
    if x.is_Rational:
        return f"({fmpz(int(x.p))})" if x.q == 1 else f"({fmpz(int(x.p))}/{fmpz(int(x.q))})"
    if kind in _CONSTANTS:
        return _CONSTANTS[kind]
    if x.is_Add or x.is_Mul:
        return "(" + ("+" if x.is_Add else "*").join(map(_text, x.args)) + ")"
    if kind in _FUNCTIONS:
        return f"{kind}({_text(x.args[0])})"
    if x.is_Pow and x.exp.is_Rational:
        return _power(x.base, x.exp)
    if kind in ("conjugate", "re", "im", "Abs", "cot", "sec", "csc", "AlgebraicNumber", "UnevaluatedExpr"):
        return _rewritten(x)
    raise _NoSyntax


def _power(base: Any, exponent: Any) -> str:
    if exponent.is_Integer or base.is_positive:
        return f"({_text(base)}^{_text(exponent)})"
    if base.is_negative:  # SymPy takes the principal root: (-1)^(1/3) is not -1
        return f"({_text(-base)}^{_text(exponent)}*exp(i*pi*{_text(exponent)}))"
    return _rewritten(base**exponent)


def _rewritten(x: Any) -> str:
    sympy = sys.modules["sympy"]
    other = x.as_expr().doit().rewrite([sympy.cot, sympy.sec, sympy.csc], sympy.cos).expand(complex=True)
    if other.has(type(x)) if not x.is_Pow else other.has(x):
        raise _NoSyntax
    return _text(other)


def _double(x: Any) -> float | complex:
    try:
        value = complex(x.evalf(_DOUBLE_DIGITS + 3))
    except (TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"{str(x)[:60]} is not a number") from None
    return value if value.imag else value.real
