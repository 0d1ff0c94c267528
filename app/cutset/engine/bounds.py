"""Guaranteed bounds on a probability whose exact diagram is out of reach."""

from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np

from cutset.engine.budget import Budget, OverBudgetError
from cutset.engine.building import Pruning, race
from cutset.engine.diagram import FALLING, RISING, Assembly, directions, flipped, is_easy
from cutset.engine.graph import Gate, Graph
from cutset.engine.kernels.bdd import VARIABLE
from cutset.engine.modules import Module, split
from cutset.engine.ordering import Orders
from cutset.engine.runtime import Array
from cutset.engine.simplify import simplify

_ROUNDING = 1e-10  # relative; the bounds are widened by it
_FIRST_WORK_CAP = 20_000


class _Range(NamedTuple):
    """Bounds on P(f), and apart from them on P(not f), so that neither loses its digits near 1."""

    low: float
    high: float
    false_low: float
    false_high: float
    direction: int

    def negated_if(self, negated: int) -> "_Range":
        if not negated:
            return self
        return _Range(self.false_low, self.false_high, self.low, self.high, flipped(self.direction))


def _both(a: _Range, b: _Range) -> _Range:
    """Fréchet's bounds. Functions that move the same way are positively correlated (Harris), else negatively."""
    low, high = max(0.0, a.low - b.false_high), min(a.high, b.high)
    false_low = max(a.false_low, b.false_low)
    false_high = min(1.0, a.false_high + b.false_high)
    if a.direction == b.direction != RISING | FALLING:
        low, false_high = a.low * b.low, a.false_high + b.false_high * (1 - a.false_high)
    elif a.direction ^ b.direction == RISING | FALLING:
        high, false_low = a.high * b.high, a.false_low + b.false_low * (1 - a.false_low)
    return _Range(low, high, false_low, false_high, a.direction | b.direction)


def probability_bounds(graph: Graph, root: int, probabilities: Array, budget: Budget) -> tuple[float, float]:
    """They tighten for as long as the budget lasts."""
    graph, modules = split(*simplify(graph, [root]))
    inner, outer = _easy_and_rest(modules)
    low, high = 0.0, 1.0
    at_rest = graph.states()
    signs = directions(outer, at_rest)
    is_rising = all(sign == RISING for node, sign in signs.items() if node not in outer.gates)
    is_rising &= at_rest[outer.outputs[0] >> 1] == outer.outputs[0] & 1
    first_part = budget.share(0.5 if is_rising else 1.0)
    with suppress(OverBudgetError):
        for step in count():
            budget.progress("Finding bounds", None)
            # The first round is cheap, and runs even when no time is left.
            within = first_part if step else Budget(memory=budget.memory)
            found = _from_solved_gates(Assembly(graph, within), inner, outer, probabilities, _FIRST_WORK_CAP * 4**step)
            low, high = max(low, found.low), min(high, found.high)
            if found.low == found.high:
                break
    with suppress(OverBudgetError):
        for order in range(1, len(signs)) if is_rising and low < high else ():
            low = max(low, _from_few_failures(Assembly(graph, budget), inner, outer, probabilities, order))
    return low * (1 - _ROUNDING), min(1.0, high * (1 + _ROUNDING))


def _easy_and_rest(modules: list[Module]) -> tuple[list[Module], Module]:
    """The easy modules that hold only easy ones, and all the others as one."""
    inner, gates = list[Module](), dict[int, Gate]()
    for module in modules[:-1]:
        if is_easy(module) and not any(one >> 1 in gates for _, inputs in module.gates.values() for one in inputs):
            inner.append(module)
        else:
            gates |= module.gates
    return inner, Module(modules[-1].outputs, dict(sorted((gates | modules[-1].gates).items())))


def _from_solved_gates(
    assembly: Assembly, inner: list[Module], outer: Module, probabilities: Array, cap: int
) -> _Range:
    """Solve exactly each instruction that takes at most `cap` steps, and bound those above them by arithmetic."""
    budget = assembly.budget
    assembly.solve(inner)
    run = assembly.start([(outer, Orders(outer).overlap_first())])
    left, right = run.program.left, run.program.right
    unsolved: set[int] = set()
    needed = {literal >> 1 for literal in run.program.outputs}
    for position in range(len(left)):
        operands = () if left[position] == VARIABLE else (left[position] >> 1, right[position] >> 1)
        if unsolved.isdisjoint(operands):
            run.advance(run.work + cap, budget, budget.memory, position + 1)
        if run.position == position:
            run.skip()
            unsolved.add(position)
            needed.update(operands)
        run.last_use[list(operands if position in unsolved else ())] = len(left)
    solved = sorted(needed - unsolved)
    assembly.add(run, [2 * register + negated for register in solved for negated in (0, 1)])
    exact = dict(zip(solved, assembly.diagram().probabilities(probabilities).reshape(-1, 2).tolist(), strict=True))
    ranges = [_Range(0.0, 0.0, 1.0, 1.0, RISING)]
    for position in range(1, len(left)):
        found = _Range(0.0, 1.0, 0.0, 1.0, RISING)
        if left[position] != VARIABLE:
            found = _both(*(ranges[one >> 1].negated_if(one & 1) for one in (left[position], right[position])))
        if position in exact:
            true, false = exact[position]
            found = _Range(true, true, false, false, found.direction)
        ranges.append(found)
    return ranges[run.program.outputs[0] >> 1].negated_if(run.program.outputs[0] & 1)


def _from_few_failures(
    assembly: Assembly, inner: list[Module], outer: Module, probabilities: Array, order: int
) -> float:
    """A pruned diagram takes further failures as working. Where failures only ever harm, that errs on the low side."""
    assembly.solve(inner)
    pruning = Pruning(np.ones(assembly.graph.size, int).tolist(), order)
    assembly.add(race(assembly.entrants(outer, [pruning]), assembly.budget))
    return float(assembly.diagram().probabilities(probabilities)[0])
