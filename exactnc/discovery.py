"""The call of the paper's own code."""

from typing import Any

from exactnc.errors import InputError
from exactnc.exact.field import ZERO
from exactnc.exact.matrices import identity
from exactnc.model import PublicMatrix
from exactnc.reading.objects import plain
from exactnc.scenario import Scenario
from exactnc.solving import solve


def discover_embedding(
    states: Any, effects: Any, unit: Any = None, mixed: Any = None
) -> tuple[Any, tuple[PublicMatrix, PublicMatrix]]:
    """`r, (mu, xi)` under depolarizing noise, checked, with a row for each of the given states and effects.

    Matrices make a quantum scenario, and flat vectors a GPT.
    """
    states, effects, unit, mixed = map(plain, (states, effects, unit, mixed))
    if _has_vectors(states) and _has_vectors(effects):
        scenario = Scenario.gpt(states, effects, unit, mixed=mixed)
    else:
        if unit is not None:
            _require_identity(unit)
        scenario = Scenario.quantum(states, effects, mixed=mixed)
    result = solve(scenario)
    if result.model is None:
        raise InputError("mixed: no amount of this noise makes the scenario classical, so there is no embedding.")
    return result.r, (result.model.epistemic_states, result.model.response_functions[: len(effects)])


def _has_vectors(items: Any) -> bool:
    values = items.values() if isinstance(items, dict) else items if isinstance(items, list) else ()
    return all(isinstance(item, list) and not any(isinstance(x, list) for x in item) for item in values)


def _require_identity(unit: Any) -> None:
    from exactnc.reading.numerals import read_numbers

    if isinstance(unit, list) and all(isinstance(row, list) and len(row) == len(unit) for row in unit):
        values = read_numbers([x for row in unit for x in row], lambda _: "unit").values
        if values == tuple((x, ZERO) for row in identity(len(unit)) for x in row):
            return
    raise InputError("unit: a quantum scenario's unit is the identity matrix. Leave it out.")
