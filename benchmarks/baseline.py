"""The paper's method as people run it: floating-point cddlib, then the whole program in SciPy's HiGHS."""

import json
import time
from pathlib import Path

import cdd
import numpy as np
from scipy import sparse
from scipy.linalg import qr
from scipy.optimize import linprog


def robustness(path):
    """r under depolarizing noise, and the seconds of each stage, for a quantum scenario's file."""
    start = time.perf_counter()
    states, effects, unit, mixed = read(path)
    loaded = time.perf_counter()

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
    stages = {
        "reading": loaded - start,
        "fragment": reduced - loaded,
        "facets": enumerated - reduced,
        "program": end - enumerated,
    }
    return answer.fun, stages


def read(path):
    """Stage 0, with no validation: states, effects with their complements, unit and mixed state, as real vectors."""
    document = json.loads(Path(path).read_text())
    states, effects = (
        np.array([matrix(item) for item in (items.values() if isinstance(items, dict) else items)])
        for items in (document["states"], document["effects"])
    )
    size = states.shape[1]
    rows, columns = np.triu_indices(size, 1)

    def vectors(matrices, factor):
        above = factor * matrices[:, rows, columns]
        return np.hstack([matrices.diagonal(axis1=1, axis2=2).real, above.real, above.imag])

    unit, effects = vectors(np.eye(size)[None], 2)[0], vectors(effects, 2)
    distinct = {(row.round(12) + 0.0).tobytes(): row for row in np.vstack([effects, unit - effects])}
    return vectors(states, 1), np.array(list(distinct.values())), unit, unit / size


def matrix(item):
    if isinstance(item, list):
        return np.array([[number(x) for x in row] for row in item])
    if "ket" in item:
        ket = np.array([number(x) for x in item["ket"]])
        return np.outer(ket, ket.conj()) / np.vdot(ket, ket).real
    x, y, z = map(number, item["bloch"])
    return np.array([[1 + z, x - 1j * y], [x + 1j * y, 1 - z]]) / 2


def number(value):
    numerator, _, denominator = str(value).partition("/")
    return complex(numerator.replace("i", "j")) / float(denominator or 1)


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
