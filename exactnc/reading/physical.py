"""Whether a scenario is physical: the checker's condition C3, with messages that name the user's items."""

from collections.abc import Iterator, Sequence

from flint import arb, fmpq, fmpq_mat, fmpz_mat

from exactnc.errors import InputError
from exactnc.exact.field import ONE, ZERO, Algebraic, Number, Scalar, field_of
from exactnc.exact.matrices import Matrix, Vector, apply, dot, multiply, transpose
from exactnc.exact.positivity import is_positive, negative_eigenvalue
from exactnc.noise import Depolarizing, Kraus, Linear, noisy_states
from exactnc.quantum import state_vector, unit_vector
from exactnc.reading.drafts import Draft
from exactnc.reading.items import largest
from exactnc.reading.keys import quoted

_BLOCK = 200_000
"""How many probabilities are held at once."""


class Unphysical(InputError):
    """The input has the right form, but its numbers describe no experiment."""


def about(x: Number) -> str:
    """A number to four digits, even one that is out of a float's range."""
    ball = x.ball(53) if isinstance(x, Algebraic) else arb(x)
    if not x or 1e-300 < abs(ball) < 1e300:
        return f"{float(ball.mid()):.4g}"
    return str(ball.str(4, radius=False))


def _near_one(x: Number) -> str:
    text = about(x)
    return text if text != "1" or x == ONE else f"1 {'+' if x > ONE else '-'} {about(largest([x - ONE]))}"


def require_physical(draft: Draft, unit: Vector) -> None:
    for flaw in draft.flaws:
        raise Unphysical(flaw.message)
    if draft.hilbert_dimension is None:
        _check_gpt(draft, unit)
    else:
        _check_quantum(draft, draft.hilbert_dimension)
    for name, outcomes in draft.measurements.items():
        total = [sum(column, ZERO) for column in zip(*(draft.effects[i] for i in outcomes), strict=True)]
        if error := largest(x - y for x, y in zip(total, unit, strict=True)):
            raise Unphysical(
                f"measurement {quoted(name)}: its effects do not sum to the unit; an entry is off by {about(error)}. "
                'Add the missing outcome, or list them under "effects".'
            )


def as_state(effect: Sequence[Number], size: int) -> Vector:
    """An effect's matrix in the coordinates of a state."""
    return (*effect[:size], *(x / 2 for x in effect[size:]))


def one_minus(matrix: Sequence[Number], size: int) -> Vector:
    return tuple(u - x for u, x in zip(unit_vector(size), matrix, strict=True))


def kraus_total(noise: Kraus) -> Vector:
    """The sum of `weight K^dagger K`, in the coordinates of a state."""
    return apply(transpose([state_vector(k.adjoint() @ k) for k in noise.operators]), noise.weights)


def _check_quantum(draft: Draft, size: int) -> None:
    for k, state in enumerate(draft.states):
        if k not in draft.kets:
            label = f"state {quoted(draft.state_names[k])}"
            _require_positive(state, size, label)
            if (trace := sum(state[:size], ZERO)) > ONE:
                raise Unphysical(f"{label} has trace {_near_one(trace)}, above 1. Divide it by its trace.")
    for k, effect in enumerate(draft.effects):
        if k + len(draft.states) not in draft.kets:
            label, matrix = f"effect {quoted(draft.effect_names[k])}", as_state(effect, size)
            _require_positive(matrix, size, label)
            _require_below_one(matrix, size, label, "A probability would exceed 1: scale it down.")
    if isinstance(draft.noise, Depolarizing):
        _require_positive(draft.noise.mixed, size, "noise: mixed")
        if (trace := sum(draft.noise.mixed[:size], ZERO)) != ONE:
            raise Unphysical(f"noise: mixed has trace {_near_one(trace)}, not 1. Divide it by its trace.")
    elif isinstance(draft.noise, Kraus):
        advice = "The noise would create probability: scale the operators down."
        _require_below_one(kraus_total(draft.noise), size, "noise: the sum of K^dagger K", advice)


def _require_positive(matrix: Vector, size: int, label: str) -> None:
    if not is_positive(matrix, size):
        raise Unphysical(
            f"{label} is not positive semidefinite: it has the eigenvalue {about(negative_eigenvalue(matrix, size))}. "
            f"Check its entries{'; a Bloch vector has length at most 1' if size == 2 else ''}."
        )


def _require_below_one(matrix: Vector, size: int, label: str, advice: str) -> None:
    rest = one_minus(matrix, size)
    if not is_positive(rest, size):
        largest = ONE - negative_eigenvalue(rest, size)
        raise Unphysical(f"{label} has the eigenvalue {_near_one(largest)}, above 1. {advice}")


def _check_gpt(draft: Draft, unit: Vector) -> None:
    labels = [f"state {quoted(name)}" for name in draft.state_names]
    states = draft.states
    if isinstance(draft.noise, Depolarizing):
        if (norm := dot(unit, draft.noise.mixed)) != ONE:
            raise Unphysical(f"noise: mixed is not normalised: <unit, mixed> is {_near_one(norm)}. Divide it by that.")
        labels, states = [*labels, "the noise's mixed state"], (*states, draft.noise.mixed)
    elif isinstance(draft.noise, Linear):
        labels += [f"{label} after the noise" for label in labels]
        states += noisy_states(draft.noise, states, unit)
    norms = apply(states, unit)
    for label, norm in zip(labels, norms, strict=True):
        if not ZERO <= norm <= ONE:
            raise Unphysical(
                f"{label} has the total probability <unit, s> = {_near_one(norm)}, outside [0, 1]. "
                "Check the unit, or rescale the state."
            )
    for j, i in _improbable(states, draft.effects, unit):
        p, norm = dot(draft.effects[i], states[j]), norms[j]
        fault = "which is negative" if p < ZERO else f"which is {about(p - norm)} above <unit, s> = {about(norm)}"
        raise Unphysical(
            f"effect {quoted(draft.effect_names[i])} on {labels[j]} has the probability {_near_one(p)}, {fault}. "
            "Check both vectors and the unit."
        )


def _improbable(states: Matrix, effects: Matrix, unit: Vector) -> Iterator[tuple[int, int]]:
    """The places of each state and an effect whose probability is outside [0, <unit, s>]."""
    for j, (norm, *row) in enumerate(_scaled_probabilities(states, (unit, *effects))):
        if min(row) < 0 or max(row) > norm:
            yield j, next(i for i, p in enumerate(row) if p < 0 or p > norm)


def _scaled_probabilities(states: Matrix, effects: Matrix) -> Iterator[Sequence[Scalar]]:
    """A row for each state, times some positive number: integers multiply and compare far faster than fractions."""
    step = max(1, _BLOCK // len(effects))
    columns = transpose(effects)
    whole = None if field_of(states) or field_of(effects) else _numerators(columns)
    for start in range(0, len(states), step):
        block = states[start : start + step]
        if whole is None:
            yield from multiply(block, columns)
        else:
            yield from (fmpz_mat([_numerators([state]).entries() for state in block]) * whole).table()


def _numerators(rows: Sequence[Sequence[Number]]) -> fmpz_mat:
    entries: list[fmpq] = [x for row in rows for x in row]  # type: ignore[misc]
    return fmpq_mat(len(rows), len(rows[0]), entries).numer_denom()[0]
