"""The arrays behind a node table, which grow while a kernel is suspended."""

import numpy as np

from cutset.engine.budget import OverBudgetError
from cutset.engine.kernels import nodes as kernels
from cutset.engine.kernels.nodes import COUNT, ENTRY_SIZE, LEVEL, NODE_SIZE, STATE_SIZE, TERMINAL_LEVEL
from cutset.engine.runtime import Array

_SMALLEST = 2**10
_LARGEST = 2**29  # an edge must fit in an int32
_LARGEST_CACHE = 2**22  # entries; beyond this the memory traffic costs more than the hits save
_BYTES_PER_NODE = 4 * (NODE_SIZE + 2)  # the node, its bucket, and its new name while compacting


class Table:
    def __init__(self, levels: int, frame_size: int) -> None:
        self.stack = np.zeros((levels + 2) * frame_size, np.int32)
        self.state = np.zeros(STATE_SIZE, np.int64)
        self.state[COUNT] = 1
        self.nodes = np.zeros(NODE_SIZE, np.int32)
        self.nodes[LEVEL] = TERMINAL_LEVEL
        self.cache = self.buckets = np.zeros(0, np.int32)
        self._resize(max(_SMALLEST, 1 << (4 * levels).bit_length()))

    @property
    def count(self) -> int:
        return int(self.state[COUNT])

    @property
    def capacity(self) -> int:
        return len(self.nodes) // NODE_SIZE

    @property
    def bytes(self) -> int:
        return self.capacity * _BYTES_PER_NODE + self.cache.nbytes

    @property
    def arrays(self) -> tuple[Array, ...]:
        return self.nodes, self.buckets, self.cache, self.stack, self.state

    def grow(self, memory: float) -> None:
        """Make room for more nodes, using at most `memory` bytes in all."""
        capacity = self.capacity * (4 if self.capacity < 2**22 else 2)
        while capacity > self.capacity and (capacity > _LARGEST or _size(capacity) > memory):
            capacity //= 2
        if capacity <= self.capacity:
            raise OverBudgetError("memory")
        self._resize(capacity)

    def compact(self, roots: Array) -> None:
        """Drop the nodes that the roots do not reach. The roots are renamed in place."""
        self.state[COUNT] = kernels.compact(self.count, self.nodes, self.count, roots, np.zeros(self.count, np.int32))

    def reopen(self) -> None:
        """Needed after `compact`, before more nodes are made."""
        self.cache.fill(0)
        self.buckets.fill(0)
        kernels.rehash(self.count, self.nodes, self.count, self.buckets)

    def columns(self) -> Array:
        """A copy of the nodes after the terminal: rows of level, high and low."""
        return self.nodes[NODE_SIZE : self.count * NODE_SIZE].reshape(-1, NODE_SIZE)[:, :3].copy()

    def _resize(self, capacity: int) -> None:
        used = self.nodes[: self.count * NODE_SIZE]
        self.buckets = np.zeros(capacity, np.int32)
        self.nodes = np.empty(capacity * NODE_SIZE, np.int32)
        self.nodes[: len(used)] = used
        if (entries := _cache_entries(capacity)) * ENTRY_SIZE > len(self.cache):
            # An entry's new place is one of the copies of its old one, so nothing that was learnt is lost.
            old = self.cache if len(self.cache) else np.zeros(ENTRY_SIZE, np.int32)
            self.cache = np.tile(old, entries * ENTRY_SIZE // len(old))
        kernels.rehash(self.count, self.nodes, self.count, self.buckets)


def _cache_entries(capacity: int) -> int:
    return min(max(capacity // 4, min(capacity, 2**16)), _LARGEST_CACHE)


def _size(capacity: int) -> int:
    return capacity * _BYTES_PER_NODE + 4 * ENTRY_SIZE * _cache_entries(capacity)
