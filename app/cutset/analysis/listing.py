"""Lists of event sets, as compact arrays or, when very long, as a stream."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from cutset.engine.family import Block, Family, improbability
from cutset.engine.runtime import Array

MOST_HELD = 2_000_000


class EventSet(NamedTuple):
    events: tuple[str, ...]  # sorted
    probability: float | None  # None while events lack probabilities


class Listing:
    """The `limit` cheapest sets of a family: by default the most probable, or without probabilities the smallest.

    Up to MOST_HELD sets are kept, and can be indexed. More can only be iterated, and are made anew each time.
    """

    def __init__(
        self, family: Family, names: Sequence[str], probabilities: Array, limit: int, total: int, costs: Array = None
    ) -> None:
        if costs is None:
            costs = np.ones(len(names), np.int64) if probabilities is None else improbability(probabilities)
        self.names = names
        self._probabilities = probabilities
        self._length = min(int(limit), total)
        self._stream: tuple[Family, Array] | None = None
        self.block = Block(np.zeros(0, np.int32), np.zeros(1, np.int64), np.zeros(0, np.int64))
        if self._length > MOST_HELD:
            self._stream = family, costs
        elif self._length:
            self.block = self._tidied(_concatenated(list(family.cheapest(costs, self._length))))

    @property
    def is_held(self) -> bool:
        return self._stream is None

    @property
    def orders(self) -> Array:
        return np.diff(self.block.starts)

    @property
    def probabilities(self) -> Array:
        return np.zeros(len(self.block)) if self._probabilities is None else self.block.products(self._probabilities)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int) -> EventSet:
        return next(self._sets(self.block.take(np.array([range(len(self.block))[index]]))))

    def __iter__(self) -> Iterator[EventSet]:
        for block in self._stream[0].cheapest(self._stream[1], self._length) if self._stream else [self.block]:
            yield from self._sets(block)

    def select(self, indexes: Array) -> Iterator[EventSet]:
        return self._sets(self.block.take(indexes))

    def entries(self) -> Any:
        """For JSON: a list, or an iterator if the sets are not held."""
        entries = ({"events": list(events), "probability": probability} for events, probability in self)
        return list(entries) if self.is_held else entries

    def alphabetical(self) -> Array:
        """A key by which the sets sort as their first few names do."""
        return np.argsort(np.lexsort(self._name_ranks(self.block)[::-1]))

    def _name_ranks(self, block: Block) -> list[Array]:
        rank = np.argsort(sorted(range(len(self.names)), key=self.names.__getitem__))
        orders, ranks = np.diff(block.starts), rank[block.members]
        ranks = np.append(ranks[np.argsort(np.repeat(np.arange(len(block)), orders) * len(rank) + ranks)], -1)
        return [
            ranks[np.where(orders > place, block.starts[:-1] + place, -1)]
            for place in range(min(orders.max(initial=0), 6) or 1)
        ]

    def _tidied(self, block: Block) -> Block:
        """Equally ranked sets by order and then by name, whatever variable order found them."""
        return block.take(np.lexsort((*self._name_ranks(block)[::-1], np.diff(block.starts), block.costs)))

    def _sets(self, block: Block) -> Iterator[EventSet]:
        for first in range(0, len(block), 10_000):
            part = block.take(np.arange(first, min(first + 10_000, len(block))))
            members = [self.names[member] for member in part.members.tolist()]
            starts = part.starts.tolist()
            products = (
                [None] * len(part) if self._probabilities is None else part.products(self._probabilities).tolist()
            )
            for start, stop, product in zip(starts, starts[1:], products, strict=False):
                yield EventSet(tuple(sorted(members[start:stop])), product)


def _concatenated(blocks: list[Block]) -> Block:
    starts = np.append(0, np.cumsum(np.concatenate([np.diff(block.starts) for block in blocks])))
    return Block(
        np.concatenate([block.members for block in blocks]), starts, np.concatenate([block.costs for block in blocks])
    )
