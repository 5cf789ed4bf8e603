"""A noncontextuality inequality."""

from dataclasses import dataclass

from exactnc.proof import Proof


@dataclass(frozen=True)
class Inequality:
    _proof: Proof

    def __str__(self) -> str:
        names = self._proof.scenario
        cells = (self._proof.witness or {}).items()
        return " + ".join(f"{c} p({names.effect_names[i]} | {names.state_names[j]})" for (i, j), c in cells) + " >= 0"
