"""The paper's method as people run it: floating-point cddlib, then the whole program in SciPy's HiGHS."""

import time

import cdd
import numpy as np
from scipy import sparse
from scipy.linalg import qr
from scipy.optimize import linprog


def robustness(states, effects, unit, mixed):
    """r under depolarizing noise and the seconds of each stage, for float vectors in rows."""
    start = time.perf_counter()
    state_coordinates, state_inclusion = accessible(states)
    effect_coordinates, effect_inclusion = accessible(effects)
    rule = effect_inclusion @ state_inclusion.T
    noisy_rule = np.outer(effect_inclusion @ mixed, state_inclusion @ unit)
    reduced = time.perf_counter()

    state_facets, effect_facets = facets(state_coordinates), facets(effect_coordinates)
    enumerated = time.perf_counter()

    pairs = sparse.kron(sparse.csc_array(effect_facets.T), sparse.csc_array(state_facets.T), format="csc")
    constraints = sparse.hstack([sparse.csc_array((rule - noisy_rule).reshape(-1, 1)), pairs], format="csc")
    cost = np.zeros(constraints.shape[1])
    cost[0] = 1
    answer = linprog(cost, A_eq=constraints, b_eq=rule.ravel(), bounds=(0, None), method="highs")
    end = time.perf_counter()
    return answer.fun, {"fragment": reduced - start, "facets": enumerated - reduced, "program": end - enumerated}


def accessible(vectors):
    """Coordinates in the span and the inclusion map. Picking columns keeps the input's zeros, which helps HiGHS."""
    rank = np.linalg.matrix_rank(vectors)
    if rank == vectors.shape[1]:
        return vectors, np.eye(rank)
    coordinates = vectors[:, np.sort(qr(vectors, mode="r", pivoting=True)[1][:rank])]
    return coordinates, np.linalg.lstsq(coordinates, vectors)[0]


def facets(vectors):
    rays = np.column_stack([np.zeros(len(vectors)), vectors])
    cone = cdd.polyhedron_from_matrix(cdd.matrix_from_array(rays.tolist(), rep_type=cdd.RepType.GENERATOR))
    rows = np.array(cdd.copy_inequalities(cone).array)[:, 1:]
    lengths = np.linalg.norm(rows, axis=1)
    return rows[lengths > 0] / lengths[lengths > 0, None]
