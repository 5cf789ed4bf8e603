"""How often `exactnc.fit` says "nonclassical" of simulated experiments whose true r is known.

    python benchmarks/error_rates.py [--trials N] [--seed S] [--only NAME]

Each trial draws 2,000 shots a cell, and calls `exactnc.fit` with the rank given and the default bootstrap. The exit
status is 1 if a target is missed.
"""

import argparse
import math
import sys
import time
from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.stats import binomtest

import exactnc

SHOTS = 2000


class Case(NamedTuple):
    name: str
    states: np.ndarray
    axes: np.ndarray
    """Bloch vectors, one for each two-outcome measurement."""
    r: float


def cases() -> list[Case]:
    plane, space = np.eye(2), np.eye(3)
    square, diagonals = np.vstack([plane, -plane]), np.array([[1, 1], [1, -1]]) / math.sqrt(2)

    def example3(name: str, r: float) -> Case:
        """Bloch vectors of length v have 1 - r = 1 / (v sqrt(2))."""
        return Case(name, square * min(1 / ((1 - r) * math.sqrt(2)), 1), diagonals, r)

    return [
        Case("Example 1", square, plane, 0),
        Case("Example 1, preparations 5 times", np.tile(square, (5, 1)), plane, 0),
        Case("Example 1, preparations 25 times", np.tile(square, (25, 1)), plane, 0),
        Case("Example 1, preparations and measurements 5 times", np.tile(square, (5, 1)), np.tile(plane, (5, 1)), 0),
        Case("Qubit stabilizer", np.vstack([space, -space]), space, 0),
        example3("Example 3 at its threshold", 0),
        example3("Example 3", 1 - math.sqrt(2) / 2),
        example3("Example 3 depolarised to r = 0.08", 0.08),
    ]


def trial(case: Case, random: np.random.Generator) -> dict[str, bool]:
    counts = random.binomial(SHOTS, (1 + case.states @ case.axes.T) / 2)
    rank, seed = case.states.shape[1] + 1, int(random.integers(2**63))
    (found,) = exactnc.fit(counts, shots=SHOTS, columns=1, rank=rank, seed=seed, workers=1).conditions
    low, high = found.interval
    return {
        "nonclassical": found.verdict == "nonclassical",
        "r > 0": found.r > 0,
        "r > 3 SD": found.r > 3 * found.statistics.sd,
        "interval holds the true r": low <= case.r <= high,
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=100, help="for each scenario")
    parser.add_argument("--seed", type=int, default=1, help="change it to measure a changed rule on fresh draws")
    parser.add_argument("--only", choices=[case.name for case in cases()], metavar="NAME")
    options = parser.parse_args()
    others = ["r > 0", "r > 3 SD", "interval holds the true r"]
    print("| scenario | target | `nonclassical` | 95% Wilson interval |", " | ".join(others), "|")
    print("|---" * (4 + len(others)) + "|")
    missed = []
    for number, case in enumerate(cases()):
        if options.only not in (None, case.name):
            continue
        tally: Counter[str] = Counter()
        for index in range(options.trials):
            tally.update(trial(case, np.random.default_rng([options.seed, number, index])))
        called = tally["nonclassical"]
        share = called / options.trials
        if not (share >= 0.95 if case.r else share <= 0.05):
            missed.append(case.name)
        low, high = binomtest(called, options.trials).proportion_ci(method="wilson")
        cells = [case.name, "at least 95%" if case.r else "at most 5%", f"{called} of {options.trials}"]
        cells += [f"{low:.1%} to {high:.1%}", *(str(int(tally[key])) for key in others)]
        print("|", " | ".join(cells), "|", flush=True)
    print(f"\nseed {options.seed}; {time.process_time():.0f} s of CPU; missed: {missed or 'none'}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
