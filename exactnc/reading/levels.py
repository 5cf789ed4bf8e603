"""The amount of noise at which a scenario is to be decided."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from flint import fmpq_poly

from exactnc.errors import InputError
from exactnc.exact.field import Algebraic, Number, NumberField
from exactnc.exact.polynomials import evaluate
from exactnc.quantum import Operator
from exactnc.reading.numerals import read_numbers
from exactnc.scenario import Scenario


def noise_level(scenario: Scenario, leaf: object) -> tuple[Scenario, Number]:
    """The level, and the scenario in a field that holds the level too."""
    (level,) = _real([leaf])
    if not 0 <= level <= 1:
        raise InputError("at: the amount of noise must be between 0 and 1.")
    field = _field_in(scenario._system) if isinstance(level, Algebraic) else None
    if field is None:
        return scenario, level
    level, generator = _real([level, field.element(fmpq_poly([0, 1]))])
    return replace(scenario, _system=_substituted(scenario._system, generator)), level


def _real(leaves: list[object]) -> list[Number]:
    numbers = read_numbers(leaves, lambda _: "at")
    if numbers.approximated:
        raise InputError("at: this number cannot be held exactly. Give a fraction or a decimal near it.")
    if any(imaginary for _, imaginary in numbers.values):
        raise InputError("at: the amount of noise must be a real number.")
    return [real for real, _ in numbers.values]


def _field_in(value: Any) -> NumberField | None:
    if isinstance(value, Algebraic):
        return value.field
    if is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in fields(value))
    return next(filter(None, map(_field_in, value)), None) if isinstance(value, tuple) else None


def _substituted(value: Any, generator: Number) -> Any:
    """The same nest of dataclasses and tuples, with its field's generator written as this number."""
    if isinstance(value, Algebraic):
        return evaluate(value.polynomial, generator)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: _substituted(getattr(value, f.name), generator) for f in fields(value)})
    if isinstance(value, tuple):
        parts = [_substituted(part, generator) for part in value]
        return Operator(*parts) if isinstance(value, Operator) else tuple(parts)
    return value
