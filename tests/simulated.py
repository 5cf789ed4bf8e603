"""Simulated experiments for the tests of `fit`."""

import math

import numpy as np

SHOTS = 2000
SQUARE = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1]])
EXAMPLE1 = (1 + SQUARE) / 2
EXAMPLE3 = (1 + SQUARE @ np.array([[1, 1], [1, -1]]) / math.sqrt(2)) / 2
R_EXAMPLE3 = 1 - math.sqrt(2) / 2


def directions(count, seed):
    vectors = np.random.default_rng(seed).normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def qubit(states, axes):
    """The Born rule for Bloch vectors."""
    return np.clip((1 + states @ axes.T) / 2, 0, 1)


def drawn(probabilities, seed=0, shots=SHOTS):
    """Counts of one outcome of each measurement, as floats so that a cell can be made NaN."""
    return np.random.default_rng(seed).binomial(shots, probabilities).astype(float)


def trines(states=12, measurements=5):
    """Probabilities with the axes state, measurement and outcome: three-outcome measurements in a plane."""
    turns = 2 * np.pi * (np.arange(measurements)[:, None] / (3 * measurements) + np.arange(3) / 3)
    return (1 + np.cos(2 * np.pi * np.arange(states)[:, None, None] / states - turns)) / 3


def drawn_outcomes(probabilities, seed=0, shots=SHOTS):
    counts = np.random.default_rng(seed).multinomial(shots, probabilities / probabilities.sum(2, keepdims=True))
    return counts.reshape(len(counts), -1).astype(float)


def write_csv(path, table, header=None, names=None, separator=","):
    rows = [["" if np.isnan(x) else f"{x:.12g}" for x in row] for row in table]
    if names:
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    lines = [["preparation"] * bool(names) + list(header)] if header else []
    path.write_text("".join(separator.join(row) + "\n" for row in lines + rows))
    return path
