"""Known scenarios, turned at random and rounded, as they come out of other programs."""

from decimal import Decimal
from itertools import product
from typing import NamedTuple

import numpy as np

PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


class Known(NamedTuple):
    states: list
    effects: list
    r: float


def bloch(x, y, z):
    return (np.eye(2) + np.tensordot([x, y, z], PAULIS, 1)) / 2


def projector(ket):
    return np.outer(ket, np.conj(ket)) / np.vdot(ket, ket).real


def circle(n, turn=0.0):
    return [bloch(np.sin(t), 0, np.cos(t)) for t in 2 * np.pi * np.arange(n) / n + turn]


def discrimination(t):
    states = [bloch(a * np.sin(t), 0, b * np.cos(t)) for a, b in product((1, -1), repeat=2)]
    return Known(states, states + circle(2), 1 - 1 / (np.cos(t) + np.sin(t) ** 2))


def padded(matrices, size):
    return [np.pad(matrix, (0, size - len(matrix))) for matrix in matrices]


OCTAHEDRON = [bloch(*row) for row in np.vstack([np.eye(3), -np.eye(3)])]
CUBE = [bloch(*np.array(signs) / np.sqrt(3)) for signs in product((1, -1), repeat=3)]
PAIRS = [np.diag(np.roll([1.0, 1, 0, 0], k)) for k in range(4)]

# Each r is the paper's, or a closed form.
KNOWN = {
    "example1": Known(circle(4), [*circle(4), np.eye(2), np.zeros((2, 2))], 0),
    "example2": Known([projector(row) for row in np.eye(4)], PAIRS, 0),
    "example3": Known(circle(4), circle(4, np.pi / 4), 1 - np.sqrt(0.5)),
    "example3 without complements": Known(circle(4), circle(4, np.pi / 4)[:2], 1 - np.sqrt(0.5)),
    "pentagon": Known(circle(5), circle(5), (3 - np.sqrt(5)) / 2),
    "hexagon": Known(circle(6), circle(6), 1 / 3),
    "stabilizer": Known(OCTAHEDRON, OCTAHEDRON, 0),
    "multiplexing": Known(CUBE, OCTAHEDRON, 1 - np.sqrt(1 / 3)),
    "discrimination": discrimination(1.0),
}


def unitary(rng, size):
    return np.linalg.qr(rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size)))[0]


def rounded(values, digits, style="g"):
    """Nested lists of decimals as typed: that many significant digits for the style "g", or places for "f"."""
    values = np.asarray(values)
    if values.ndim:
        return [rounded(x, digits, style) for x in values]
    if np.iscomplexobj(values):
        return f"{values.real:.{digits}{style}}{values.imag:+.{digits}{style}}j"
    return Decimal(f"{values:.{digits}{style}}")


def turned(matrices, turn):
    return [turn @ matrix @ turn.conj().T for matrix in matrices]


def as_kets(matrices, digits, rng, style="g"):
    """Projectors of rank one as kets, each with a phase of its own. Other matrices stay matrices."""
    items = []
    for matrix in matrices:
        values, vectors = np.linalg.eigh(matrix)
        if np.isclose(values[-1], 1) and np.isclose(values.sum(), 1):
            items.append({"ket": rounded(vectors[:, -1] * np.exp(2j * np.pi * rng.random()), digits, style)})
        else:
            items.append(rounded(matrix, digits, style))
    return items


def as_gpt(known, rng, stretch=2.0):
    """States, effects, unit and the maximally mixed state as flat vectors in a random skew basis."""
    size = len(known.states[0])
    upper = np.triu_indices(size, 1)

    def flat(matrix):
        above = np.sqrt(2) * np.asarray(matrix, dtype=complex)[upper]
        return np.hstack([np.diag(matrix).real, above.real, above.imag])

    left, right = (np.linalg.qr(rng.normal(size=(size**2, size**2)))[0] for _ in range(2))
    basis = left * stretch ** rng.uniform(-0.5, 0.5, size**2) @ right
    states = np.array([flat(s) for s in (*known.states, np.eye(size) / size)]) @ basis
    effects = np.array([flat(e) for e in (*known.effects, np.eye(size))]) @ np.linalg.inv(basis).T
    return states[:-1], effects[:-1], effects[-1], states[-1]


def as_table(known):
    """For each effect, the probabilities that it occurs and that it does not."""
    rows = np.einsum("eij,sji->se", known.effects, known.states).real
    return np.stack([rows, 1 - rows], axis=2)
