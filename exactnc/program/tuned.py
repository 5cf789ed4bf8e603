"""The tuned path's start: floating point suggests a basis, and exact arithmetic tests it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from typing import Any

import numpy as np
from flint import fmpq
from threadpoolctl import ThreadpoolController

from exactnc.exact.field import ONE
from exactnc.exact.sparse import largest
from exactnc.program import floating
from exactnc.program.geometry import Geometry
from exactnc.program.problem import Basis, Program
from exactnc.program.rounding import Floats
from exactnc.program.screening import ScreeningPricer
from exactnc.program.simplex import Vertex

REFINEMENTS = 12
LARGE = 1000
"""Beside the worst negative value, one this many times its size is as good as infinite."""


def one_thread() -> AbstractContextManager[object]:
    """Holds BLAS to one thread inside the block: on matrices this small, waiting for threads costs the most."""
    limit: AbstractContextManager[object] = _thread_pools().limit(limits=1, user_api="blas")
    return limit


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


def first_vertex(program: Program, pricer: ScreeningPricer, watch: Callable[[Basis], None]) -> Vertex | None:
    """The best vertex that floating point can find, or None if it finds no basis at all."""
    vertex = None
    with suppress(np.linalg.LinAlgError, ArithmeticError), np.errstate(all="ignore"):
        geometry = Geometry(program, pricer.effects, pricer.states)
        vertex = Vertex(program, floating.suggest(geometry, watch))
        # Values too small for doubles to see can be negative. Magnified, they are an ordinary program again.
        for _ in range(REFINEMENTS):
            if vertex.feasible():
                break
            vertex = Vertex(program, floating.refine(geometry, vertex.basis, _magnified(vertex, geometry), watch))
    return vertex


def _magnified(vertex: Vertex, geometry: Geometry) -> Floats:
    """The vertex's values in the geometry's units, on a scale where the lowest is -1."""
    values = [
        value * largest(vertex.column(index)) * fmpq(*geometry.stretch(index).as_integer_ratio())
        for index, value in zip(vertex.basis, vertex.values, strict=True)
    ]
    scale = -ONE / min(values)
    return np.array([float(min(value * scale, LARGE * ONE)) for value in values])
