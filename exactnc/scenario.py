"""A scenario: what the user prepares and measures, and the noise to be added."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from exactnc.system import System, Table


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Made by `load`, `Scenario.quantum`, `Scenario.gpt` or `Scenario.table`, never directly."""

    state_names: tuple[str, ...]
    effect_names: tuple[str, ...]
    title: str = ""
    description: str = ""
    exact: bool = True
    """False if the input was moved to a nearby exact scenario."""
    notes: tuple[str, ...] = ()
    """What was inferred, added or moved in reading it."""
    warnings: tuple[str, ...] = ()
    """What may make the answer differ from the one that was meant."""
    _system: System = field(repr=False)
    _borderline: Fraction = field(default=Fraction(0), repr=False)
    """A positive r up to this could come from the input's rounding alone."""
    _rounding: dict[str, object] | None = field(default=None, repr=False, compare=False)
    """For moved input, JSON values: the ranks, the gap in singular values and the distance moved."""
    _source: object = field(default=None, repr=False, compare=False)
    """What the reader needs to read it again under another noise."""

    @property
    def kind(self) -> Literal["quantum", "gpt", "table"]:
        if isinstance(self._system, Table):
            return "table"
        return "gpt" if self._system.hilbert_dimension is None else "quantum"
