"""The leaves of a document as exact values."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq

from exactnc.errors import InputError
from exactnc.exact.field import ONE, ZERO, Number
from exactnc.reading.syntax import NumberError, Tree, parse, shown

DOUBLE_DIGITS = 17


class Rounded(NamedTuple):
    """A number held in less than double precision, good to that many significant digits."""

    re: float
    im: float
    digits: int


class Numbers(NamedTuple):
    values: tuple[tuple[Number, Number], ...]
    """The real and imaginary part of each leaf, all in one real field."""
    digits: int
    """The most significant digits of any decimal: 0 if there is none, 17 for a double or an approximation."""
    approximated: bool
    """Whether some value had to be rounded here, as cos(1) is. All the values are then rational."""
    notes: tuple[str, ...]


def read_numbers(
    leaves: Sequence[object],
    where: Callable[[int], str],
    parameters: Mapping[str, object] | None = None,
    rays: Sequence[range] = (),
) -> Numbers:
    values, most = [], 0
    for k, leaf in enumerate(leaves):
        try:
            value, digits = _leaf(leaf)
        except NumberError as error:
            raise InputError(f"{where(k)}: cannot read {shown(str(leaf))} as a number: {error}") from None
        values.append(value)
        most = max(most, digits)
    return Numbers(tuple(values), most, False, ())


def _leaf(leaf: object) -> tuple[tuple[Number, Number], int]:
    if type(leaf) is int:
        return (fmpq(leaf), ZERO), 0
    if isinstance(leaf, Fraction):
        return (fmpq(leaf.numerator, leaf.denominator), ZERO), 0
    if isinstance(leaf, float | complex):
        return _text(f"{float(leaf.real)!r}+{float(leaf.imag)!r}*i")[0], DOUBLE_DIGITS
    if isinstance(leaf, Rounded):
        return _text(f"{leaf.re:.{leaf.digits}g}+{leaf.im:.{leaf.digits}g}*i")[0], leaf.digits
    if isinstance(leaf, str | Decimal):
        return _text(str(leaf))
    raise NumberError("it is no number")


@lru_cache(4096)
def _text(text: str) -> tuple[tuple[Number, Number], int]:
    parsed = parse(text)
    return _value(parsed.tree), parsed.digits


def _value(tree: Tree) -> tuple[Number, Number]:
    if tree[0] == "number":
        return tree[1], ZERO
    if tree[0] == "i":
        return ZERO, ONE
    if tree[0] not in "+-*/":
        raise NumberError("it is not rational")
    (a, b), *rest = map(_value, tree[1:])
    if tree[0] == "-":
        return -a, -b
    if tree[0] == "/":
        if not (a or b):
            raise NumberError("it divides by zero")
        return a / (a * a + b * b), -b / (a * a + b * b)
    for c, d in rest:
        a, b = (a + c, b + d) if tree[0] == "+" else (a * c - b * d, a * d + b * c)
    return a, b


def is_number(text: str) -> bool:
    """Whether the text has the syntax of a number without parameters. It may still divide by zero."""
    try:
        return not parse(text).names
    except NumberError:
        return False


def recognise(value: float, tolerance: float) -> str | None:
    """The simple exact number within `tolerance` of a real value, as a leaf; None if there is none."""
    near = Fraction(value).limit_denominator(12)
    return str(near) if abs(near - value) <= tolerance else None


def leaf_text(leaf: object) -> str:
    return str(leaf)
