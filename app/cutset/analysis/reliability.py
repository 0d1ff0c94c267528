"""Analysis > Reliability: the first occurrence of the top event."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from cutset.analysis.behaviour import Behaviour, behaviour_of
from cutset.analysis.catalogue import DEFAULT_POINTS, DEFAULT_SEED, DEFAULT_TRIALS, HISTORIES, POINTS, SEED
from cutset.analysis.monte_carlo import binomial_estimate
from cutset.analysis.over_time import follow, mission_grid
from cutset.analysis.study import Result, Settings, Study
from cutset.engine import histories, markov
from cutset.engine.budget import OverBudgetError
from cutset.engine.diagram import Diagram
from cutset.engine.quadrature import integrate
from cutset.engine.runtime import Array
from cutset.engine.sampler import stream
from cutset.engine.sequencing import Sequencer
from cutset.model import unavailability
from cutset.model.causes import shares
from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator
from cutset.model.unavailability import tests_done

DIAGRAM, MARKOV, SIMULATION = "diagram", "markov", "simulation"
_MARKOV_LAWS = ("fixed", "exponential", "standby")


@dataclass(frozen=True)
class Reliability(Result):
    method: str
    times: tuple[float, ...]
    unreliability: tuple[float, ...]
    mttf: float | None  # when simulated, None unless every history reached the top event
    states: int | None = None
    # Only when simulated:
    trials: int | None = None
    std_error: tuple[float, ...] | None = None
    confidence_95: tuple[float, float] | None = None  # at the mission time
    upper_bound: tuple[float, ...] | None = None
    mttf_std_error: float | None = None
    mttf_at_least: float | None = None

    @property
    def exact(self) -> bool:
        return self.method != SIMULATION

    @property
    def reliability(self) -> tuple[float, ...]:
        return tuple(1 - value for value in self.unreliability)

    def _fields(self) -> dict[str, Any]:
        names = (
            "exact", "method", "mttf", "times", "unreliability", "reliability", "states", "trials", "std_error",
            "confidence_95", "upper_bound", "mttf_std_error", "mttf_at_least",
        )  # fmt: skip
        return {name: getattr(self, name) for name in names}


def reliability(
    document: Document,
    *,
    points: int = DEFAULT_POINTS,
    trials: int = DEFAULT_TRIALS,
    seed: int = DEFAULT_SEED,
    **settings: Unpack[Settings],
) -> Reliability:
    """F(t), R(t) and the mean time to first failure: exact where a diagram or a Markov chain can give them."""
    study = Study(document, settings, {POINTS: points, HISTORIES: trials, SEED: seed}, keep_order=True)
    times, behaviours = mission_grid(study, points), _behaviours(study)
    sequencer = Sequencer(study.logic.graph, study.root, study.logic.order_gates)
    if not sequencer.order_gates and not any(one.is_restored for one in behaviours):
        with suppress(OverBudgetError):
            if (diagram := study.diagram(study.budget.share(0.5))).is_coherent or all(
                one.law == "fixed" for one in behaviours
            ):
                return _without_repair(study, diagram, behaviours, times)
    if all(one.law in _MARKOV_LAWS for one in behaviours):
        with suppress(OverBudgetError):
            return _by_markov_chain(study, sequencer, behaviours, times)
        study.warnings.append(
            f"The Markov chain has more than {markov.MAX_STATES:,} states or does not fit in the limits, "
            "so the result is simulated."
        )
    else:
        study.warnings.append(
            "Weibull and periodically tested events have no Markov chain, so the result is simulated."
        )
    bound = _upper_bound(study, settings, times)
    with study.within_limits("simulate fewer histories"):
        return _by_simulation(study, sequencer, behaviours, times, int(trials), int(seed), bound)


def _behaviours(study: Study) -> list[Behaviour]:
    """A cause in a group takes its share of the rate: a share of the probability would never reach 1."""
    result, evaluator = [], Evaluator(study.document.parameters, study.time)
    for event in study.events:
        one = behaviour_of(event, study.document.parameters)
        if one.law == "formula" or one.has_test_effects or (event.group and one.law == "standby"):
            raise CutsetError(
                f"The model of {event.name} does not tell when it fails and is repaired. Give it one of the standard "
                "failure models (cold standby only outside common-cause groups)."
            )
        if event.group:
            share = float(shares(event.group, evaluator)[len(event.members)])
            one = one._replace(at_start=one.at_start * share, rate=one.rate * share ** (1 / one.shape))
        result.append(one)
    if any(event.group and one.rate for event, one in zip(study.events, result, strict=True)):
        study.notes.append(
            "Here each common cause takes its share of the failure rate, "
            "where other analyses share out the probability."
        )
    if any(one.law == "fixed" for one in result):
        study.notes.append("An event with a fixed probability is failed from the start or never.")
    return result


def _failed_by(one: Behaviour, times: Array) -> Array:
    if one.law == "weibull" and one.rate:
        return unavailability.weibull(1 / one.rate, one.shape, one.delay, times)
    if one.law == "standby":
        return unavailability.cold_standby(one.rate, one.shape, times)
    return unavailability.repairable(one.at_start, one.rate, 0.0, times)


def _without_repair(study: Study, diagram: Diagram, behaviours: Sequence[Behaviour], times: Array) -> Reliability:
    """Nothing is undone, so F is Q, and the mean time is the integral of R."""

    def failed(at: Array) -> Array:
        return np.array([_failed_by(one, at) for one in behaviours]).reshape(len(behaviours), len(at))

    survival = diagram.negated()
    ageing = [one for one in behaviours if one.rate]
    if survival.probabilities(np.array([1.0 if one.rate else one.at_start for one in behaviours]))[0] > 0:
        mttf = math.inf
    elif ageing:
        first = 0.01 / sum(one.rate for one in ageing)
        last = max(
            one.delay + (60 + 3 * one.shape) ** (1 / one.shape if one.law == "weibull" else 1) / one.rate
            for one in ageing
        )
        edges = np.union1d(
            np.geomspace(first, last, 2 * int(math.log2(last / first)) + 2), [0, *(one.delay for one in ageing)]
        )
        with np.errstate(over="ignore"):
            mttf = float(integrate(lambda at: survival.probabilities(failed(at)), edges, study.budget)[0].sum())
    else:
        mttf = 0.0
    curve = diagram.probabilities(failed(times))[0]
    return Reliability(
        **study.common_fields(),
        method=DIAGRAM,
        times=tuple(times.tolist()),
        unreliability=tuple(curve.tolist()),
        mttf=mttf,
    )


def _by_markov_chain(study: Study, sequencer: Sequencer, behaviours: Sequence[Behaviour], times: Array) -> Reliability:
    budget = study.budget.share(0.7)
    components = [markov.Component(one.at_start, one.rate, one.repair, int(one.shape)) for one in behaviours]
    chain = markov.build_chain(sequencer, components, budget)
    curve, mttf = markov.unreliability(chain, times, budget), None
    try:
        mttf = markov.mean_time_to_top(chain, study.budget)
    except OverBudgetError as error:
        study.warnings.append(f"The mean time to first failure does not fit in {study.limit_text(error)}.")
    return Reliability(
        **study.common_fields(),
        method=MARKOV,
        times=tuple(times.tolist()),
        unreliability=tuple(curve.tolist()),
        mttf=mttf,
        states=len(chain.start) + 1,
    )


def _upper_bound(study: Study, settings: Settings, times: Array) -> tuple[float, ...] | None:
    """F(t) is at most Q(0) plus the expected number of failures, and that of the tree with AND for PRIORITY AND."""
    if any(event.group for event in study.events):
        return None  # `follow` shares out probabilities, not rates, so its figure is not a bound here
    with suppress(OverBudgetError):
        seconds = max(study.budget.seconds_left * 0.4, 1e-3)
        unordered = follow(Study(study.document, {**settings, "top": study.top, "max_seconds": seconds}, {}), times)
        if unordered.expected_failures is not None:
            expected = np.interp(times, unordered.times, unordered.expected_failures)
            return tuple(np.minimum((unordered.unavailability[0] + expected) * (1 + 1e-7), 1).tolist())
    return None


def _process(one: Behaviour) -> histories.Process:
    def wait(random: np.random.Generator, now: Array, rate: float) -> Array:
        return now + (random.standard_exponential(len(now)) / rate if rate else np.inf)

    def fails(random: np.random.Generator, now: Array) -> Array:
        if one.law == "weibull" and one.rate:
            return one.delay + random.weibull(one.shape, len(now)) / one.rate
        if one.law == "standby" and one.rate:
            return random.standard_gamma(one.shape, len(now)) / one.rate
        return wait(random, now, one.rate)

    def is_restored(random: np.random.Generator, now: Array) -> Array:
        found = (
            np.maximum(one.delay + one.interval * tests_done(one.interval, one.delay, now)[0], now)
            if one.law == "tested"
            else now
        )
        return wait(random, found, one.repair)

    return histories.Process(one.at_start, fails, is_restored)


def _by_simulation(
    study: Study,
    sequencer: Sequencer,
    behaviours: Sequence[Behaviour],
    times: Array,
    trials: int,
    seed: int,
    bound: tuple[float, ...] | None,
) -> Reliability:
    processes = [_process(one) for one in behaviours]
    size = histories.batch_size(sequencer)
    batches = []
    for number, first in enumerate(range(0, trials, size)):
        study.budget.progress("Simulating histories", first / trials)
        try:
            batches.append(
                histories.simulate(
                    sequencer, processes, min(size, trials - first), study.time, stream(seed, number), study.budget
                )
            )
        except OverBudgetError:
            if not batches:
                raise
            study.warnings.append(f"The time limit ended the simulation after {first} of {trials} histories.")
            break
    ended, occurred = map(np.concatenate, zip(*batches, strict=True))
    counts = np.sort(ended[occurred]).searchsorted(np.asarray(times), side="right")
    estimates = [binomial_estimate(int(count), len(ended)) for count in counts]
    mean = float(ended.mean())
    is_whole = bool(occurred.all()) or mean == math.inf
    return Reliability(
        **study.common_fields(),
        method=SIMULATION,
        times=tuple(times.tolist()),
        unreliability=tuple(one.probability for one in estimates),
        mttf=mean if is_whole else None,
        trials=len(ended),
        std_error=tuple(one.std_error for one in estimates),
        confidence_95=(estimates[-1].lower, estimates[-1].upper),
        upper_bound=bound,
        mttf_std_error=float(ended.std() / math.sqrt(len(ended))) if occurred.all() else None,
        mttf_at_least=None if is_whole else mean,
    )
