"""A claim about a scenario with the evidence for it, in exact numbers: what a certificate is written from."""

from dataclasses import dataclass
from typing import Literal

from exactnc.embedding import Term
from exactnc.exact.field import Number
from exactnc.fragment import Fragment
from exactnc.scenario import Scenario
from exactnc.witness import Witness

ClaimType = Literal["classical", "nonclassical", "robustness", "at-least", "never-classical"]


@dataclass(frozen=True)
class Proof:
    scenario: Scenario
    quotient: bool
    fragment: Fragment
    claim: ClaimType
    r: Number | None
    model: tuple[Term, ...] | None = None
    witness: Witness | None = None
