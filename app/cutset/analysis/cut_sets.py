"""Analysis > Minimal Cut Sets."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any, Unpack

import numpy as np

from cutset.analysis.catalogue import CUTOFF, DEFAULT_LIMIT, LIMIT, MAX_ORDER
from cutset.analysis.listing import Listing
from cutset.analysis.study import Result, Settings, Study, diagram_of
from cutset.engine import family as families
from cutset.engine.budget import Budget, OverBudgetError
from cutset.engine.building import Pruning
from cutset.engine.family import COST_OF_HALVING, Family, improbability
from cutset.model.document import Document
from cutset.model.errors import CutsetError

_CUTOFF_MARGIN = 100  # in units of cost: a set that equals the cut-off to 1e-9 is kept
_PRUNING_UNIT = COST_OF_HALVING // 2  # coarse, so that sub-problems recur
NOT_COHERENT = (
    "The tree has NOT or XOR logic. A minimal cut set is a least set of failures that causes the top event "
    "while all other events work."
)


@dataclass(frozen=True)
class CutSets(Result):
    count: int
    by_order: dict[int, int]
    cut_sets: Listing
    max_order: int | None
    cutoff: float | None

    def _fields(self) -> dict[str, Any]:
        return {
            "count": self.count,
            "by_order": {str(order): number for order, number in self.by_order.items()},
            "max_order": self.max_order,
            "cutoff": self.cutoff,
            "cut_sets": self.cut_sets.entries(),
        }


def minimal_cut_sets(
    document: Document,
    *,
    max_order: int | None = None,
    cutoff: float | None = None,
    limit: int = DEFAULT_LIMIT,
    **settings: Unpack[Settings],
) -> CutSets:
    """Count the minimal cut sets within the order limit and the cut-off, and list the `limit` most probable."""
    study = Study(document, settings, {MAX_ORDER: max_order, CUTOFF: cutoff, LIMIT: limit}, needs_numbers=bool(cutoff))
    if study.lacking:
        study.warnings.append(
            f"The cut sets have no probabilities, and the smallest are listed. {len(study.lacking)} events lack usable "
            f"data, for instance: {study.lacking[0].message}"
        )
    has_limits = max_order is not None or bool(cutoff)
    try:
        family = cut_set_family(study, study.budget.share(1 if has_limits else 0.6), max_order, cutoff)
        by_order = family.count_by_order(study.budget)
    except OverBudgetError as error:
        raise CutsetError(
            f"The minimal cut sets do not fit in {study.limit_text(error)}. {_low_orders(study)}"
        ) from None
    total = sum(by_order.values())
    study.budget.progress("Listing the cut sets", None)
    listing = Listing(family, study.names, None if study.lacking else study.probabilities, limit, total)
    return CutSets(
        **study.common_fields(), count=total, by_order=by_order, cut_sets=listing, max_order=max_order, cutoff=cutoff
    )


def cut_set_family(study: Study, budget: Budget, max_order: int | None = None, cutoff: float | None = None) -> Family:
    limits = []
    pruning = None
    if cutoff:
        costs = improbability(study.probabilities)
        allowance = int(improbability(np.array(cutoff))) + _CUTOFF_MARGIN
        limits.append((costs, allowance))
        pruning = Pruning((costs // _PRUNING_UNIT).tolist(), allowance // _PRUNING_UNIT)
    if max_order is not None:
        limits.insert(0, (np.ones(len(study.events), np.int64), int(max_order)))
        if pruning is None or max_order * np.median([*pruning.costs, 0]) < pruning.allowance:
            pruning = Pruning([1] * len(study.events), int(max_order))
    diagram = diagram_of(study.logic, [study.root], budget, pruning)
    if not diagram.is_coherent and NOT_COHERENT not in study.notes:
        study.notes.append(NOT_COHERENT)
    family = families.minimal_cut_sets(diagram, budget)
    for costs, allowance in limits:
        family = family.within(costs, allowance, budget)
    return family


def _low_orders(study: Study) -> str:
    """What the remaining time can still tell."""
    advice = "Set an order limit or a cut-off, or raise the limit."
    with suppress(OverBudgetError):
        for order in count(1):
            by_order = cut_set_family(study, study.budget, order).count_by_order(study.budget)
            counts = ", ".join(f"{number} of order {size}" for size, number in by_order.items()) or "none"
            advice = f"An order limit of {order} (--max-order {order}) does fit, and gives {counts}."
    return advice
