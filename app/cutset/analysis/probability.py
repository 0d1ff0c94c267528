"""Analysis > Numerical Probability."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

from cutset.analysis.catalogue import DEFAULT_SEED, IMPORTANCE, LIMIT, MAX_ORDER, TERMS
from cutset.analysis.cut_sets import cut_set_family
from cutset.analysis.listing import Listing
from cutset.analysis.monte_carlo import Estimate, reliability_warnings, weighted_estimates
from cutset.analysis.study import Result, Settings, Study
from cutset.engine.bounds import probability_bounds
from cutset.engine.budget import OverBudgetError
from cutset.engine.diagram import Diagram
from cutset.engine.family import Family, joint_probability_sums
from cutset.model.document import Document

MOST_TERM_STEPS = 10**9  # products times the mean order: a few seconds
_EXACT_SHARE = 0.6  # of the time; the rest is kept for bounds and an estimate
_WANTED_PRECISION = 0.002
_FEWEST_TRIALS = 100_000


class Importance(NamedTuple):
    """A ratio is None where it is 0/0."""

    probability: float
    birnbaum: float
    fussell_vesely: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float


class Series(NamedTuple):
    """What OpenFTA derives from the cut sets."""

    count: int  # type: ignore[assignment]
    cut_sets: Listing
    terms: tuple[float, ...]
    contributions: dict[str, float]
    bounds_above: bool  # a sum that ends on an odd term is an upper bound on the top probability
    bounds_below: bool


@dataclass(frozen=True)
class Probability(Result):
    exact: bool
    probability: float | None
    lower: float
    upper: float
    _asked_for: tuple[str, ...]
    estimate: Estimate | None = None  # only when it is not exact
    events: dict[str, Importance] | None = None
    series: Series | None = None

    @property
    def terms(self) -> tuple[float, ...]:
        return self.series.terms if self.series else ()

    def _fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {name: getattr(self, name) for name in ("exact", "probability", "lower", "upper")}
        if self.estimate:
            fields |= {"estimate": self.estimate.probability, "std_error": self.estimate.std_error}
        asked = {
            "terms": list(self.terms),
            "events": {name: measures._asdict() for name, measures in (self.events or {}).items()},
            "cut_sets": self.series.cut_sets.entries() if self.series else [],
        }
        return fields | {name: asked[name] for name in self._asked_for}


def probability(
    document: Document,
    *,
    terms: int = 0,
    importance: bool = False,
    max_order: int | None = None,
    limit: int = 0,
    **settings: Unpack[Settings],
) -> Probability:
    """The exact probability of the top event; past the budget, guaranteed bounds and an estimate.

    `terms` of the inclusion-exclusion series and a list of `limit` cut sets need the cut sets, up to `max_order`.
    They never change the probability.
    """
    study = Study(document, settings, {MAX_ORDER: max_order, TERMS: terms, LIMIT: limit, IMPORTANCE: importance})
    asked_for = tuple(name for name, asked in (("terms", terms), ("events", importance), ("cut_sets", limit)) if asked)
    try:
        diagram = study.diagram(study.budget.share(_EXACT_SHARE))
    except OverBudgetError as error:
        also = " Cut sets and importance are left out." if asked_for else ""
        study.warnings.append(f"The exact probability does not fit in {study.limit_text(error)}.{also}")
        diagram = None
    if diagram is None:  # outside the handler, whose traceback would keep the abandoned tables alive
        estimate = _estimate(study)
        lower, upper = probability_bounds(study.logic.graph, study.root, study.probabilities, study.budget.share(0.7))
        if estimate.upper < lower or estimate.lower > upper:
            study.warnings.append(
                "The estimate's confidence interval misses the guaranteed bounds. Rely on the bounds."
            )
        return Probability(
            **study.common_fields(),
            exact=False,
            probability=None,
            lower=lower,
            upper=upper,
            estimate=estimate,
            _asked_for=asked_for,
        )
    value = float(diagram.probabilities(study.probabilities)[0])
    if value == 0 and diagram.is_coherent and diagram.cheapest(study.probabilities == 0)[0] == 0:
        study.warnings.append("The top event is possible, but its probability is below 1e-308 and shows as 0.")
    events = _importance(study, diagram) if importance else None
    series = None
    if terms or limit:
        try:
            series = _series(study, diagram, max_order, int(terms), limit)
        except OverBudgetError as error:
            study.warnings.append(
                f"The cut sets and the series are left out: they do not fit in {study.limit_text(error)}."
            )
    return Probability(
        **study.common_fields(),
        exact=True,
        probability=value,
        lower=value,
        upper=value,
        events=events,
        series=series,
        _asked_for=asked_for,
    )


def _ratio(top: float, bottom: float) -> float | None:
    return top / bottom if bottom else math.copysign(math.inf, top) if top else None


def _importance(study: Study, diagram: Diagram) -> dict[str, Importance]:
    top, *columns = diagram.conditionals(study.probabilities)
    rows = zip(study.names, study.probabilities.tolist(), *(column.tolist() for column in columns), strict=True)
    return {
        # P - P0 = p (P1 - P0), which needs no subtraction of near-equal numbers.
        name: Importance(
            p,
            slope,
            _ratio(p * slope, top),
            _ratio(p * failed, top),
            _ratio(failed, top),
            top / working if working else math.inf,
        )
        for name, p, failed, working, slope in sorted(rows)
    }


def _series(study: Study, diagram: Diagram, max_order: int | None, terms: int, limit: int) -> Series:
    whole = cut_set_family(study, study.budget)
    family = whole if max_order is None else whole.within([1] * len(study.names), int(max_order), study.budget)
    by_order = family.count_by_order(study.budget)
    count = sum(by_order.values())
    first, contributions = family.sums(study.probabilities)
    sums = [first, *_further_terms(study, family, by_order, min(terms, count))][: min(terms, count)]
    return Series(
        count,
        Listing(family, study.names, study.probabilities, limit, count),
        tuple(-value if place % 2 else value for place, value in enumerate(sums)),
        dict(sorted(zip(study.names, contributions.tolist(), strict=True))),
        bounds_above=family is whole,
        bounds_below=diagram.is_coherent,
    )


def _further_terms(study: Study, family: Family, by_order: dict[int, int], wanted: int) -> list[float]:
    if wanted < 2:
        return []
    count = sum(by_order.values())
    members = sum(order * number for order, number in by_order.items())
    affordable, steps = 1, 0
    while (
        affordable < wanted
        and (more := steps + math.comb(count, affordable + 1) * (members // count + 1)) <= MOST_TERM_STEPS
    ):
        affordable, steps = affordable + 1, more
    if affordable < wanted:
        study.warnings.append(
            f"The series stops after term {affordable}: the next needs {math.comb(count, affordable + 1):,} products. "
            "The exact value does not depend on it."
        )
    if affordable < 2:
        return []
    study.budget.progress("Summing the series", None)
    block = Listing(family, study.names, study.probabilities, count, count).block
    return joint_probability_sums(block, study.probabilities, affordable, steps / 8)[1:].tolist()


def _estimate(study: Study) -> Estimate:
    budget = study.budget.share(0.5)
    for estimate in weighted_estimates(study, 10**12, DEFAULT_SEED, budget):
        budget.progress("Estimating by simulation", None)
        is_precise = estimate.std_error < _WANTED_PRECISION * estimate.probability
        if estimate.trials >= _FEWEST_TRIALS and (is_precise or budget.seconds_left < 0):
            break
    study.warnings += reliability_warnings(estimate, True)
    return estimate
