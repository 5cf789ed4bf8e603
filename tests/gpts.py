"""Seeded rational GPTs, and a floating-point second opinion on them that shares nothing with the solver."""

from fractions import Fraction
from itertools import combinations

import numpy as np
from scipy.linalg import null_space, orth
from scipy.optimize import linprog

HALF = Fraction(1, 2)
BOX_STATES = [[1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1]]
BOX_EFFECTS = [[HALF, x, y] for x in (HALF, -HALF) for y in (HALF, -HALF)]


def random_gpt(random, dimension=3, states=6, effects=4):
    """States on a coarse grid, so that many are degenerate, and effects scaled to reach 0 or 1 on them."""
    points = [[1] + [Fraction(random.randint(-3, 3)) for _ in range(dimension - 1)] for _ in range(states)]
    tests = []
    for _ in range(effects):
        axis = [random.randint(-2, 2) for _ in range(dimension - 1)]
        reach = max(abs(sum(a * x for a, x in zip(axis, point[1:], strict=True))) for point in points) or 1
        tests.append([HALF] + [HALF * a / reach for a in axis])
    unit = [1] + [0] * (dimension - 1)
    return {"states": points, "effects": tests, "unit": unit, "mixed": unit}


def extreme_assignments(vectors):
    """Each facet's values on the vectors, by trying every subset that could span a facet."""
    span = orth(np.array(vectors, dtype=float))
    found = {}
    for subset in combinations(range(len(span)), span.shape[1] - 1):
        normal = null_space(span[list(subset)], rcond=1e-9) if subset else np.ones((1, 1))
        if normal.shape[1] == 1 and (not subset or np.abs(span[list(subset)]).max() > 1e-9):
            for values in (span @ normal[:, 0], -span @ normal[:, 0]):
                if values.min() > -1e-9:
                    found[tuple(values > 1e-9)] = values / values.max()
    return list(found.values())


def float_robustness(states, effects, unit, mixed):
    """The whole program written out on the table's cells, in HiGHS. None if infeasible."""
    states, effects, unit, mixed = (np.array(part, dtype=float) for part in (states, effects, unit, mixed))
    effects = np.vstack([effects, unit - effects])
    clean, noisy = effects @ states.T, np.outer(effects @ mixed, states @ unit)
    pairs = [np.outer(xi, mu).ravel() for xi in extreme_assignments(effects) for mu in extreme_assignments(states)]
    columns = np.column_stack([(clean - noisy).ravel(), *pairs])
    return linprog([1] + [0] * len(pairs), A_eq=columns, b_eq=clean.ravel()).fun
