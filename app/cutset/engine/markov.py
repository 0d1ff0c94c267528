"""The Markov chain of a graph's events, stopped when the top event first occurs."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from cutset.engine.budget import Budget, OverBudgetError
from cutset.engine.runtime import Array
from cutset.engine.sequencing import Sequencer

MAX_STATES = 2**18  # in which the top event has not occurred
_CHUNK_CELLS = 2**24
_MOST_AMPLIFICATION = 1e4
_DIRECT_SOLVE_STATES = 3000
_BLOCK_STEPS = 20


class Component(NamedTuple):
    """It goes through `stages` exponential stages to failure, and from there back to the start if it is repaired."""

    failed_at_start: float
    rate: float
    repair: float
    stages: int = 1


class Chain(NamedTuple):
    rates: sparse.csr_array  # from row to column
    to_top: Array  # each state's rate into the top event
    start: Array
    top_at_start: float


def build_chain(sequencer: Sequencer, components: Sequence[Component], budget: Budget) -> Chain:
    """Explores the states that can be reached. A state is one integer, with a digit per component and order gate."""
    radices = [part.stages + 1 for part in components] + [len(gate.inputs) + 1 for gate in sequencer.order_gates]
    if math.prod(radices) >= 2**62:
        raise OverBudgetError("memory")
    count, radix = len(components), np.array(radices, np.int64)[:, None]
    place = np.cumprod([1, *radices], dtype=np.int64)[:-1]
    last = radix[:count] - 1

    def move(codes: Array, changed: Array) -> Array:
        """The codes after a change of component digits, with -1 where the top event then occurs."""
        before = codes // place[:, None] % radix
        after = changed // place[:count, None] % radix[:count]
        occurs, memory = sequencer.step(before[:count] == last, before[count:], after == last)
        return np.where(occurs, -1, place[:count] @ after + place[count:] @ memory)

    digits, weights = np.zeros((count, 1), np.int64), np.ones(1)
    for number, part in enumerate(components):
        if part.failed_at_start > 0:
            failed = digits.copy()
            failed[number] = part.stages
            weights = np.concatenate([weights * (1 - part.failed_at_start), weights * part.failed_at_start])
            digits, weights = np.hstack([digits, failed])[:, weights > 0], weights[weights > 0]
            if len(weights) > 2 * MAX_STATES:
                raise OverBudgetError("memory")
    occurs, memory = sequencer.start(digits == last)
    known = frontier = (place[:count] @ digits + place[count:] @ memory)[~occurs]
    edges: list[tuple[Array, Array, Array]] = [(known[:0], known[:0], np.zeros(0))]
    chunk = max(_CHUNK_CELLS // sequencer.size, 1)
    while len(frontier):
        budget.progress("Generating the Markov chain", None)
        first_new = len(edges)
        for codes in np.split(frontier, range(chunk, len(frontier), chunk)):
            for number, part in enumerate(components):
                budget.check_time()
                is_failed = codes // place[number] % radices[number] == part.stages
                rates = np.where(is_failed, part.repair, part.rate)
                sources = codes[rates > 0]
                steps = np.where(is_failed, -part.stages, 1)[rates > 0]
                edges.append((sources, move(sources, sources + steps * place[number]), rates[rates > 0]))
        reached = np.concatenate([known[:0], *(targets for _, targets, _ in edges[first_new:])])
        frontier = np.setdiff1d(reached[reached >= 0], known)
        known = np.concatenate([known, frontier])
        if len(known) > MAX_STATES:
            raise OverBudgetError("memory")
    sources, targets, rates = map(np.concatenate, zip(*edges, strict=True))
    by_code, inside = np.argsort(known), targets >= 0
    rows, columns = (by_code[np.searchsorted(known, codes, sorter=by_code)] for codes in (sources, targets[inside]))
    matrix = sparse.csr_array((rates[inside], (rows[inside], columns)), shape=(len(known), len(known)))
    start = np.zeros(len(known))
    start[: (~occurs).sum()] = weights[~occurs]
    return Chain(
        matrix,
        np.bincount(rows[~inside], rates[~inside], len(known)).astype(float),
        start,
        float(weights[occurs].sum()),
    )


def unreliability(chain: Chain, times: Array, budget: Budget) -> Array:
    """F at rising times, by the Chebyshev series of the matrix exponential.

        exp(Qt) = sum over k of (2 - [k = 0]) e^(-Λt) I_k(Λt) T_k(1 + Q/Λ)

    It needs about sqrt(Λt) products where uniformisation needs Λt, which matters when repair is fast. Where its terms
    grow large enough to cancel, the time step is halved.
    """
    leaving = chain.rates.sum(axis=1) + chain.to_top
    result = np.full(len(times), chain.top_at_start)
    if not chain.to_top.any():
        return result
    speed = 2 * float(leaving.max())
    step = sparse.csr_array((chain.rates.T + sparse.diags_array(speed - leaving)) / speed)
    depth = int(
        csgraph.dijkstra(chain.rates, indices=np.flatnonzero(chain.start), unweighted=True, min_only=True).max()
    )
    state = chain.start
    absorbed = chain.top_at_start
    now = 0.0
    span = float(times[-1])
    while now < times[-1] and state.sum() > 1e-17:
        budget.progress("Solving the Markov chain", now / times[-1])
        span = min(span, times[-1] - now)
        terms = np.arange(int(math.sqrt(90 * speed * span)) + depth + 40)
        budget.check_memory(len(terms) * 8 * 16)
        outcome = _series(step, chain.to_top / speed, state, _weights(terms, speed * span), budget)
        if outcome is None:
            span /= 2
            continue
        for index in np.flatnonzero(times > now):
            elapsed = min(times[index] - now, span)
            if elapsed < span or index == 0 or times[index - 1] - now < span:
                gained = _weights(terms, speed * elapsed) @ outcome[1]
            result[index] = absorbed + gained
        state = np.maximum(outcome[0], 0)
        absorbed = result[-1]
        now = now + span
    return np.clip(result, 0, 1)


def _weights(terms: Array, scaled_time: float) -> Array:
    return special.ive(terms, scaled_time) * np.where(terms, 2, 1)


def _series(
    step: sparse.csr_array, to_top: Array, start: Array, weights: Array, budget: Budget
) -> tuple[Array, Array] | None:
    """The state at the end of the span, and each term's mass in the top event. None if the terms grow too large."""
    absorbed = np.zeros(len(weights))
    before = start
    current = step @ start
    total = weights[0] * start
    absorbed[1] = to_top @ start
    size = start.sum()
    for term in range(1, len(weights) - 1):
        total += weights[term] * current
        absorbed[term + 1] = 2 * (absorbed[term] + to_top @ current) - absorbed[term - 1]
        before, current = current, 2 * (step @ current) - before
        if term % 8 == 0:
            budget.check_time()
            if np.abs(current).sum() * weights[term] > _MOST_AMPLIFICATION * size * weights[0]:
                return None
    is_complete = np.abs(current).sum() * weights[-1] < 1e-14 * size
    return (total, absorbed) if is_complete and np.isfinite(total).all() else None


def mean_time_to_top(chain: Chain, budget: Budget) -> float:
    """Solved through one base state in each class of states that reach each other, with no subtraction of near-equal
    numbers: a base's mean time is that of one excursion over the chance that an excursion leaves the class.
    """
    if not len(chain.start):
        return 0.0
    classes, label = csgraph.connected_components(chain.rates, connection="strong")
    leaving, links = chain.rates.sum(axis=1) + chain.to_top, chain.rates.tocoo()
    stays = label[links.row] == label[links.col]
    exits = chain.to_top + np.bincount(links.row[~stays], links.data[~stays], len(label))
    if not np.bincount(label, exits).all():
        return math.inf  # some states never lead to the top event
    bases = np.unique(label, return_index=True)[1]
    to_other = stays & (bases[label[links.col]] != links.col)

    def jumps(chosen: Array) -> sparse.csr_array:
        rows, columns = links.row[chosen], links.col[chosen]
        return sparse.csr_array((links.data[chosen] / leaving[rows], (rows, columns)), shape=chain.rates.shape)

    until_base = _excursion_solver(jumps(to_other), budget)
    onward = jumps(~stays)
    escape, mean = until_base(exits / leaving), np.zeros(len(label))
    for _ in range(classes):  # each sweep settles one more layer of classes
        budget.check_time()
        gathered = until_base(1 / leaving + onward @ mean)
        previous, mean = mean, gathered + (1 - escape) * (gathered / escape)[bases][label]
        if np.array_equal(previous, mean):
            break
    return float(chain.start @ mean)


def _excursion_solver(jumps: sparse.csr_array, budget: Budget) -> Callable[[Array], Array]:
    """Solves x = b + jumps x."""

    def iterate(gains: Array) -> Array:
        """Sums the series in blocks of even length, as jumps alternate, until its tail is geometric."""
        total = np.zeros(len(gains))
        earlier = np.zeros(len(gains))
        estimate = np.full(len(gains), np.inf)
        while True:
            budget.check_time()
            block = np.zeros(len(gains))
            for _ in range(_BLOCK_STEPS):
                block += gains
                gains = jumps @ gains
            total += block
            with np.errstate(all="ignore"):
                tail = np.where(block < earlier, block * (block / (earlier - block)), np.where(block > 0, np.inf, 0))
                if np.all(np.abs(total + tail - estimate) <= 1e-11 * total):
                    return total + tail
            earlier, estimate = block, total + tail

    if jumps.shape[0] > _DIRECT_SOLVE_STATES:
        return iterate
    return splu(
        sparse.csc_array(sparse.eye_array(jumps.shape[0]) - jumps),
        diag_pivot_thresh=0,
        permc_spec="MMD_AT_PLUS_A",
        options={"SymmetricMode": True},
    ).solve
