"""Certificates for the checker's tests, and a second, naive way to judge them."""

import itertools
import json
from fractions import Fraction
from pathlib import Path

from flint import fmpq, fmpq_mat

from exactnc import checker

FOLDER = Path(__file__).parent / "data" / "certificates"
CLAIMS = ["classical", "nonclassical", "robustness", "at-least", "never-classical"]


def stored(name):
    return json.loads((FOLDER / "accept" / f"{name}.json").read_text())


def check(document):
    return checker.check_text(json.dumps(document))


def outcome(document):
    """'accepted', or the condition that rejects."""
    try:
        check(document)
    except checker.CertificateRejected as error:
        return error.condition
    return "accepted"


def texts(numbers):
    return [texts(x) if isinstance(x, (list, tuple)) else str(x) for x in numbers]


def term(weight, states, effects):
    return {"weight": str(weight), "states": texts(states), "effects": texts(effects)}


def cell(effect, state, coefficient):
    return {"effect": effect, "state": state, "coefficient": str(coefficient)}


def equivalence(key, coefficients):
    return [{key: k, "coefficient": str(c)} for k, c in enumerate(coefficients) if c]


def certificate(scenario, claim, r, **rest):
    head = {"format": "exactnc-certificate", "version": 1}
    return head | {"scenario": scenario, "claim": {"type": claim, "r": str(r)}} | rest


def boxworld(claim, kind="gpt"):
    """A valid certificate of each claim. Boxworld's robustness is 1/2 (the paper's Example 4)."""
    if claim == "never-classical":
        return stored("never-classical")
    document = stored("example4")
    document["claim"] = {"type": claim, "r": "1/4" if claim in ("nonclassical", "at-least") else "1/2"}
    if claim != "robustness":
        del document["witness" if claim == "classical" else "model"]
    if kind == "table":
        document["scenario"] = {
            "kind": "table",
            "table": texts([[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]),
            "measurements": [[0, 3], [1, 2]],
            "noise": {"type": "depolarizing", "mixed": ["1/4"] * 4},
        }
    return document


# ---- The naive judge: whole tables, FLINT's linear algebra, and rays by trying every subset. Rationals only.


def rational(x):
    return fmpq(*Fraction(x).as_integer_ratio())


def matrix(rows):
    return fmpq_mat([[rational(x) if isinstance(x, str) else x for x in row] for row in rows])


def kernel(rows, width):
    """A basis of the x with rows . x = 0."""
    echelon, rank = matrix([*rows, [0] * width]).rref()
    pivots = [next(k for k in range(width) if echelon[i, k] != 0) for i in range(rank)]
    return [
        [-echelon[pivots.index(k), free] if k in pivots else fmpq(int(k == free)) for k in range(width)]
        for free in range(width)
        if free not in pivots
    ]


def dependencies(vectors):
    return kernel(matrix(vectors).transpose().tolist(), len(vectors))


def linear(values, relations):
    return all(sum(a * x for a, x in zip(relation, values, strict=True)) == 0 for relation in relations)


def brute_force_rays(relations, n):
    """The extreme nonnegative solutions of the relations, each scaled to sum to 1."""
    rays, dimension = set(), len(kernel(relations, n))
    for zeros in itertools.combinations(range(n), dimension - 1) if dimension else ():
        line = kernel([*relations, *([int(k == z) for k in range(n)] for z in zeros)], n)
        if len(line) == 1 and (min(line[0]) >= 0 or max(line[0]) <= 0):
            rays.add(tuple(x / sum(line[0]) for x in line[0]))
    return rays


def real_form(operator):
    """[[re, -im], [im, re]]: products carry over, adjoints become transposes, and traces double."""
    re = matrix(operator["re"])
    im = matrix(operator["im"]) if "im" in operator else re * 0
    halves = [(re, -im), (im, re)]
    return matrix([a + b for left, right in halves for a, b in zip(left.tolist(), right.tolist(), strict=True)])


def positive(m):
    """The eigenvalues of a symmetric matrix are nonnegative just when -m has no negative charpoly coefficient."""
    return m == m.transpose() and min((-m).charpoly().coeffs()) >= 0


def quantum_tables(scenario):
    states, effects = ([real_form(x) for x in scenario[side]] for side in ("states", "effects"))
    n, noise = states[0].nrows(), scenario["noise"]
    one = matrix([[int(a == b) for b in range(n)] for a in range(n)])

    def trace(m):
        return sum(m[k, k] for k in range(n)) / 2

    physical = all(map(positive, states + effects + [one - e for e in effects])) and max(map(trace, states)) <= 1
    if noise["type"] == "depolarizing":
        mixed = real_form(noise["mixed"])
        physical &= positive(mixed) and trace(mixed) == 1
        noisy = [mixed * trace(s) for s in states]
    else:
        kraus = [(rational(x["weight"]), real_form(x["operator"])) for x in noise["kraus"]]
        loss = sum((k.transpose() * k * -w for w, k in kraus), one)
        physical &= all(w >= 0 for w, _ in kraus) and positive(loss)
        noisy = [sum((k * s * k.transpose() * w for w, k in kraus), one * 0) for s in states]
    p, q = (matrix([[trace(e * s) for s in side] for e in effects]) for side in (states, noisy))
    return physical, p, q, *(dependencies([x.entries() for x in side]) for side in (states, effects))


def gpt_tables(scenario):
    states, effects = matrix(scenario["states"]).transpose(), matrix(scenario["effects"])
    unit, noise, physical = matrix([scenario["unit"]]), scenario["noise"], True
    if noise["type"] == "depolarizing":
        mixed = matrix([noise["mixed"]]).transpose()
        physical, noisy = (unit * mixed)[0, 0] == 1, mixed * unit * states
    else:
        noisy = matrix(noise["matrix"]) * states
    for side in states, noisy:
        norms = (unit * side).entries()
        physical &= all(0 <= x <= norms[j] <= 1 for row in (effects * side).tolist() for j, x in enumerate(row))
    return physical, effects * states, effects * noisy, dependencies(scenario["states"]), dependencies(effects.tolist())


def table_tables(scenario):
    table, weights = matrix(scenario["table"]), matrix([scenario["noise"]["mixed"]])
    p, blocks, stated = table.transpose(), scenario["measurements"], scenario.get("equivalences", {})
    physical = min(p.entries() + weights.entries()) >= 0 and sum(weights.entries()) == 1
    physical &= all(sum(row[i] for i in block) == 1 for row in table.tolist() for block in blocks)
    relations = []
    for side, key, vectors in ("states", "state", table.tolist()), ("effects", "effect", p.tolist()):
        own = [
            [sum(rational(t["coefficient"]) for t in terms if t[key] == k) for k in range(len(vectors))]
            for terms in stated.get(side, [])
        ]
        physical &= all(linear(values, own) for values in matrix(vectors).transpose().tolist())
        relations.append(own if side in stated else dependencies(vectors))
    relations[1] += [[(i in block) - (i in blocks[0]) for i in range(p.nrows())] for block in blocks]
    return physical, p, p * weights.transpose() * matrix([[1] * p.ncols()]), *relations


def proves(document):
    """Whether a well-formed certificate proves its claim."""
    scenario, claim = document["scenario"], document["claim"]["type"]
    tables = {"quantum": quantum_tables, "gpt": gpt_tables, "table": table_tables}[scenario["kind"]]
    holds, p, q, of_states, of_effects = tables(scenario)
    if "notion" in document:
        of_states, of_effects = dependencies(p.transpose().tolist()), dependencies(p.tolist())
        holds &= all(linear(row, of_states) for row in q.tolist())
        holds &= all(linear(column, of_effects) for column in q.transpose().tolist())
    r = rational(document["claim"].get("r", "0"))
    at_r = p * (1 - r) + q * r
    holds &= 0 <= r <= 1 and (claim != "robustness" or (r > 0) == ("witness" in document))
    if holds and "model" in document:
        total = p * 0
        for each in document["model"]:
            weight, mu, xi = rational(each["weight"]), matrix([each["states"]]), matrix([each["effects"]])
            holds &= min(weight, *mu.entries(), *xi.entries()) >= 0
            holds &= linear(mu.entries(), of_states) and linear(xi.entries(), of_effects)
            total += xi.transpose() * mu * weight
        holds &= total == at_r
    if holds and "witness" in document:
        cells = [(x["effect"], x["state"], rational(x["coefficient"])) for x in document["witness"]]
        pairs = itertools.product(brute_force_rays(of_effects, p.nrows()), brute_force_rays(of_states, p.ncols()))
        holds &= all(sum(c * xi[i] * mu[j] for i, j, c in cells) >= 0 for xi, mu in pairs)
        clean, noisy, mixed = (sum(c * table[i, j] for i, j, c in cells) for table in (p, q, at_r))
        holds &= {
            "nonclassical": mixed < 0,
            "robustness": clean < 0 and mixed == 0,
            "at-least": clean < 0 and mixed <= 0,
            "never-classical": clean < 0 and noisy < 0,
        }[claim]
    return holds


def places(value, path=()):
    """Every (path, value) inside a JSON value."""
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield (*path, key), item
        yield from places(item, (*path, key))


def changed(document, path, value):
    """A copy with another value at that path."""
    document = target = json.loads(json.dumps(document))
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = value
    return document
