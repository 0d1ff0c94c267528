"""A module's gates, under one variable order, as a list of two-input ANDs for the BDD kernel."""

import numpy as np

from cutset.engine.budget import OverBudgetError
from cutset.engine.graph import FALSE, TRUE
from cutset.engine.kernels.bdd import VARIABLE
from cutset.engine.modules import Module
from cutset.engine.runtime import Array

_MOST_INSTRUCTIONS = 5_000_000


class Program:
    """Instruction i fills register i. Operands are literals of registers, and register 0 is false."""

    def __init__(self) -> None:
        self.left, self.right = [FALSE], [FALSE]
        self.variables: list[int] = []  # the graph's node at each level
        self.outputs: list[int] = []
        self.modules: list[tuple[Module, list[int]]] = []

    def add(self, module: Module, order: list[int], at_rest: list[int]) -> None:
        """`at_rest` holds each node's value with nothing failed. A variable is true when its node differs from that."""
        self.modules.append((module, order))
        literal_of, first_level = {0: FALSE}, {0: 0}
        for node in order:
            first_level[node] = len(self.variables)
            literal_of[node] = self._emit(VARIABLE, len(self.variables)) ^ at_rest[node]
            self.variables.append(node)
        for node, (count, inputs) in module.gates.items():
            # Deepest first: each further input then goes on top of the result, and does not copy it.
            inputs = tuple(sorted(inputs, key=lambda literal: -first_level[literal >> 1]))
            first_level[node] = first_level[inputs[-1] >> 1]
            operands = [literal_of[literal >> 1] ^ (literal & 1) for literal in inputs]
            literal_of[node] = self._at_least(count, operands)
        self.outputs += [literal_of[literal >> 1] ^ (literal & 1) for literal in module.outputs]

    def arrays(self) -> tuple[Array, Array, Array]:
        """The operands, and for each register the last instruction that needs it."""
        left = np.array(self.left, np.int32)
        right = np.array(self.right, np.int32)
        last_use = np.zeros(len(left), np.int64)
        ands = np.flatnonzero(left != VARIABLE)
        for operand in (left, right):
            np.maximum.at(last_use, operand[ands] >> 1, ands)
        last_use[np.array(self.outputs, np.int64) >> 1] = len(left)
        return left, right, last_use

    def _emit(self, left: int, right: int) -> int:
        self.left.append(left)
        self.right.append(right)
        return 2 * len(self.left) - 2

    def _and(self, left: int, right: int) -> int:
        if min(left, right) <= TRUE:
            return max(left, right) if min(left, right) == TRUE else FALSE
        return self._emit(left, right)

    def _at_least(self, count: int, operands: list[int]) -> int:
        """reached[j] is "at least j of the operands so far"; only those j that can still matter are kept up."""
        if count == len(operands):
            result = operands[0]
            for operand in operands[1:]:
                result = self._and(result, operand)
            return result
        if len(self.left) + 2 * count * (len(operands) - count + 1) > _MOST_INSTRUCTIONS:
            raise OverBudgetError("memory")
        reached = [TRUE] + [FALSE] * count
        for seen, operand in enumerate(operands, 1):
            for j in range(min(seen, count), max(0, count - (len(operands) - seen) - 1), -1):
                reached[j] = self._and(reached[j] ^ 1, self._and(operand, reached[j - 1]) ^ 1) ^ 1
        return reached[count]
