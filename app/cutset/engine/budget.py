"""The time and memory that an analysis may use, and its way of telling how far it is."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

Progress = Callable[[str, float | None], None]
"""What is being done, and the fraction done if it is known."""


class OverBudgetError(Exception):
    """The argument is "time" or "memory"."""


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf  # on the monotonic clock
    memory: float = math.inf  # bytes, for the engine's arrays
    progress: Progress = lambda stage, fraction: None
    cores: int = field(default_factory=_available_cores)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage: this fraction of the time that is left."""
        return replace(self, deadline=time.monotonic() + fraction * max(self.seconds_left, 0))

    def check_time(self) -> None:
        if self.seconds_left < 0:
            raise OverBudgetError("time")

    def check_memory(self, size: float) -> None:
        if size > self.memory:
            raise OverBudgetError("memory")
