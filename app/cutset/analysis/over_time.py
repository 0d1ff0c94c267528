"""Analysis > Over Time: kinetic tree theory."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from cutset.analysis.behaviour import Behaviour, behaviour_of
from cutset.analysis.catalogue import DEFAULT_POINTS, POINTS
from cutset.analysis.study import Result, Settings, Study, event_probabilities
from cutset.engine.quadrature import integrate
from cutset.engine.runtime import Array
from cutset.model.causes import shares
from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator

_CELLS = 2**22  # event probabilities held at once
_JUST_AFTER = 1e-10
_ROUGH = 1e-6


@dataclass(frozen=True)
class OverTime(Result):
    """The curves share `times`, where a test date stands twice: just before the test, and just after.

    The intensities are None for a tree with NOT or XOR logic.
    """

    times: tuple[float, ...]
    unavailability: tuple[float, ...]
    failure_intensity: tuple[float, ...] | None
    conditional_intensity: tuple[float | None, ...] | None
    expected_failures: tuple[float, ...] | None
    mean_unavailability: float
    peak_unavailability: float
    peak_time: float
    pfh: float | None

    @property
    def pfd_avg(self) -> float:
        return self.mean_unavailability

    @property
    def sil_low_demand(self) -> int:
        return _band(self.pfd_avg, 1e-1)

    @property
    def sil_high_demand(self) -> int | None:
        """PFH counts only new failures, so a top event that can be there from the start has no band."""
        return None if self.pfh is None or self.unavailability[0] > 0 else _band(self.pfh, 1e-5)

    def _fields(self) -> dict[str, Any]:
        names = (
            "mean_unavailability", "peak_unavailability", "peak_time", "pfd_avg", "sil_low_demand", "pfh",
            "sil_high_demand", "times", "unavailability", "failure_intensity", "conditional_intensity",
            "expected_failures",
        )  # fmt: skip
        return {name: getattr(self, name) for name in names}


def _band(value: float, first_limit: float) -> int:
    """IEC 61508: each level asks for less than a tenth of the limit before. 0 is below SIL 1."""
    return sum(value < first_limit / 10**level * (1 - 1e-9) for level in range(4))


def over_time(document: Document, *, points: int = DEFAULT_POINTS, **settings: Unpack[Settings]) -> OverTime:
    """Unavailability, failure intensity and their averages, from 0 to the mission time."""
    study = Study(document, settings, {POINTS: points})
    with study.within_limits():
        return follow(study, mission_grid(study, points))


def mission_grid(study: Study, points: int) -> Array:
    if study.time == 0:
        raise CutsetError("This analysis needs a mission time above 0.")
    return np.linspace(0, study.time, int(points) + 1)


def follow(study: Study, grid: Array) -> OverTime:
    diagram, parameters = study.diagram(), study.document.parameters
    behaviours = [behaviour_of(event, parameters) for event in study.events]
    has_intensity, peak = diagram.is_coherent, [0.0, 0.0]

    def curves(times: Array) -> Array:
        parts, step = [], max(_CELLS // max(len(behaviours), 1), 1)
        for some in np.split(times, range(step, len(times), step)):
            study.budget.check_time()
            failed = event_probabilities(study.events, Evaluator(parameters, some), len(some))
            rates = _intensities(study, behaviours, some, failed) if has_intensity else np.zeros_like(failed)
            parts.append([diagram.probabilities(failed)[0], np.maximum(diagram.slopes(failed, rates), 0)])
        values = np.hstack(parts)
        peak[:] = max(peak, [float(values[0].max()), float(times[values[0].argmax()])], key=lambda pair: pair[0])
        return values

    study.budget.progress("Following the mission", None)
    jumps = _distinct(np.concatenate([np.zeros(0), *(one.jumps(study.time) for one in set(behaviours))]))
    jumps = jumps[jumps > 0]
    marks = np.union1d(jumps, [point for point in grid if not np.isclose(jumps, point, 1e-11, 0).any()] + [0, grid[-1]])
    times = np.sort(np.append(marks, jumps))
    is_after = np.append(False, np.diff(times) == 0)
    with np.errstate(invalid="ignore"):  # a Weibull shape below 1 has an infinite intensity at its start
        shown = curves(times * (1 + _JUST_AFTER * is_after))
    shown[1] = np.nan_to_num(shown[1], nan=np.inf, posinf=np.inf)
    edges = np.union1d(marks, _settling_times(behaviours, np.append(0, jumps), study.time))
    pieces, error = integrate(curves, edges, study.budget)
    totals = np.hstack([np.zeros((2, 1)), np.cumsum(pieces, axis=1)])[:, np.searchsorted(edges, times)]
    _note_limits(study, behaviours, has_intensity, error)
    conditional = [rate / (1 - failed) if failed < 1 else None for failed, rate in shown.T.tolist()]
    return OverTime(
        **study.common_fields(),
        times=tuple(times.tolist()),
        unavailability=tuple(shown[0].tolist()),
        failure_intensity=tuple(shown[1].tolist()) if has_intensity else None,
        conditional_intensity=tuple(conditional) if has_intensity else None,
        expected_failures=tuple(totals[1].tolist()) if has_intensity else None,
        mean_unavailability=min(float(totals[0, -1]) / study.time, 1.0),
        peak_unavailability=peak[0],
        peak_time=peak[1],
        pfh=float(totals[1, -1]) / study.time if has_intensity else None,
    )


def _distinct(dates: Array) -> Array:
    """Sorted, with dates that differ only by rounding taken as one."""
    dates = np.sort(dates)
    return dates[np.diff(dates, prepend=-1) > 1e-11 * dates]


def _settling_times(behaviours: Sequence[Behaviour], starts: Array, horizon: float) -> Array:
    """Edges that close in on each start. A rule over a long piece would not notice a quick transient there."""
    fastest = max([one.rate + (one.repair if one.repair < np.inf else 0) for one in behaviours], default=0)
    if not fastest:
        return np.zeros(0)
    times = starts[:, None] + 4.0 ** np.arange(4) / fastest
    first = 4.0 ** np.arange(60) / fastest
    return np.append(times[times < np.append(starts[1:], horizon)[:, None]], first[first < horizon])


def _intensities(study: Study, behaviours: Sequence[Behaviour], times: Array, failed: Array) -> Array:
    rates, parameters = np.zeros_like(failed), study.document.parameters
    splits: dict[str, dict[int, Any]] = {}
    for number, (event, behaviour) in enumerate(zip(study.events, behaviours, strict=True)):
        if behaviour.law == "formula":
            step = 1e-6 * np.maximum(times, 1e-6 * study.time)
            earlier = np.maximum(times - step, 0)
            later = np.minimum(times + step, study.time)
            before, after = (
                event_probabilities([event], Evaluator(parameters, at), len(at))[0] for at in (earlier, later)
            )
            rates[number] = np.maximum(after - before, 0) / (later - earlier)
        elif event.group is None:
            rates[number] = behaviour.intensity(times, failed[number])
        else:
            if event.group.id not in splits:
                splits[event.group.id] = shares(event.group, Evaluator(parameters, study.time))
            if share := splits[event.group.id][len(event.members)]:
                rates[number] = share * behaviour.intensity(times, failed[number] / share)
    return rates


def _note_limits(study: Study, behaviours: Sequence[Behaviour], has_intensity: bool, error: float) -> None:
    if not has_intensity:
        study.warnings.append(
            "Intensities, expected failures and PFH are left out: "
            "with NOT or XOR logic a repair can cause the top event."
        )
    elif any(one.law == "fixed" for one in behaviours):
        study.notes.append(
            "An event with a fixed probability is failed from the start or never, "
            "so it adds no failure intensity of its own."
        )
    if has_intensity and any(one.law == "formula" for one in behaviours):
        study.notes.append("An event given by a formula is taken as unrepaired: its intensity is the formula's rise.")
    if has_intensity and any(one.has_test_effects for one in behaviours):
        study.warnings.append("The intensity leaves out failures and outages that the tests themselves cause.")
    if error > _ROUGH:
        study.warnings.append(f"The averages are only good to about {error:.0e}, relatively.")
