"""The reports of the analyses that OpenFTA does not have."""

import math
from collections.abc import Mapping, Sequence

from cutset.analysis.attacks import Attack, Attacks
from cutset.analysis.common_mode import CommonMode
from cutset.analysis.diagnosis import Belief, Diagnosis
from cutset.analysis.over_time import OverTime
from cutset.analysis.paths import Structure
from cutset.analysis.reliability import DIAGRAM, MARKOV, Reliability
from cutset.analysis.uncertainty import Uncertainty
from cutset.reports.classic import EVENT
from cutset.reports.content import (
    Builders,
    Chart,
    Column,
    Figure,
    Report,
    Section,
    Series,
    Table,
    counts_section,
    listed_note,
    set_table,
    show,
    top_bars,
)

_HOURS = "Time (h)"


def _curve_table(times: Sequence[float], curves: Mapping[str, Sequence[float | None] | None]) -> Table:
    given = {title: curve for title, curve in curves.items() if curve is not None}
    return Table((Column(_HOURS, "plain"), *map(Column, given)), list(zip(times, *given.values(), strict=True)))


def _sil(level: int | None, mode: str) -> str:
    if level is None:
        return "(no SIL band: the top event can be present from the start)"
    return f"({f'SIL {level} band' if level else 'below SIL 1'}, {mode})"


def over_time_report(result: OverTime) -> Report:
    figures = [
        Figure("Mean unavailability (PFDavg)", result.pfd_avg, remark=_sil(result.sil_low_demand, "low demand")),
        Figure("Peak unavailability", result.peak_unavailability, remark=f"at {result.peak_time:.7g} h"),
        Figure("Unavailability at the end", result.unavailability[-1]),
    ]
    curves = {
        "Unavailability Q": result.unavailability,
        "Failure intensity w": result.failure_intensity,
        "Conditional intensity": result.conditional_intensity,
        "Expected failures": result.expected_failures,
    }
    series = (Series("Q(t)", result.times, result.unavailability),)
    chart = Chart("lines", _HOURS, "Unavailability", series, mark=("Mean", result.pfd_avg))
    sections = [Section("Unavailability", _curve_table(result.times, curves), chart)]
    if result.failure_intensity and result.expected_failures:
        figures += [
            Figure("Mean failure intensity (PFH)", result.pfh, remark=_sil(result.sil_high_demand, "high demand")),
            Figure("Expected number of failures", result.expected_failures[-1]),
        ]
        series = (Series("w(t)", result.times, result.failure_intensity),)
        sections.append(
            Section(
                "Failure intensity",
                chart=Chart("lines", _HOURS, "Failures per hour", series, mark=("Mean", result.pfh or 0)),
            )
        )
    method = (
        "Q(t) is exact at each time, and w(t) is the sum of Birnbaum importance times each event's "
        "intensity. Means are "
        "integrated adaptively between test dates. A SIL band speaks only of the failure measure in IEC 61508."
    )
    return Report("Unavailability Over Time", method, figures, sections)


def reliability_report(result: Reliability) -> Report:
    last = result.unreliability[-1]
    series = [Series("F(t)" if result.exact else "F(t), estimate", result.times, result.unreliability)]
    error = f"+/- {show(result.std_error[-1])} (estimate; standard error)" if result.std_error else ""
    figures = [
        Figure("Unreliability F", last, remark=error),
        Figure("Reliability R", 1 - last, "plain", "(estimate)" * bool(error)),
    ]
    if result.confidence_95:
        figures.append(Figure("F with 95% confidence, up to", result.confidence_95[1]))
    if result.upper_bound:
        figures.append(Figure("Upper bound on F", result.upper_bound[-1], remark="(guaranteed)"))
        series.append(Series("Upper bound", result.times, result.upper_bound))
    remark = (
        "" if result.exact else f"+/- {result.mttf_std_error:.3g} (estimate)" if result.mttf_std_error else "(estimate)"
    )
    if result.mttf_at_least is None:
        figures.append(Figure("Mean time to first failure (h)", result.mttf, "plain", remark))
    else:
        figures.append(
            Figure(
                "Mean time to first failure (h), more than",
                result.mttf_at_least,
                "plain",
                "(estimate; some histories never failed)",
            )
        )
    methods = {
        DIAGRAM: (
            "Nothing is repaired, so F(t) is the exact top probability at t, and the mean time is the integral of R(t)."
        ),
        MARKOV: f"A Markov chain of {result.states} states, generated from the tree, with the top event absorbing.",
    }
    curves = {
        "Unreliability F": result.unreliability,
        "Standard error": result.std_error,
        "Upper bound": result.upper_bound,
        "Reliability R": result.reliability,
    }
    return Report(
        "Reliability",
        methods.get(result.method, f"{result.trials} simulated histories of failure and repair. An estimate."),
        figures,
        [
            Section(
                "Unreliability",
                _curve_table(result.times, curves),
                Chart("lines", _HOURS, "Unreliability" + " (estimate)" * (not result.exact), tuple(series)),
            )
        ],
    )


def common_mode_report(result: CommonMode) -> Report:
    columns = (
        Column("Tag", "text"),
        Column("Cut sets defeated", "whole"),
        Column("Lowest order", "whole"),
        Column("Events", "events"),
    )
    rows = [(tag, one.count, min(one.by_order, default=None), one.events) for tag, one in result.tags.items()]
    exposed = {tag: one for tag, one in result.tags.items() if one.count}
    return Report(
        "Common Mode Analysis",
        "For each tag, the minimal cut sets in which every event carries it.",
        [Figure("Tags", len(rows), "whole"), Figure("Tags that cause the top event alone", len(exposed), "whole")],
        [Section("Tags", Table(columns, rows))]
        + [
            Section(f"Defeated by {tag}", set_table(one.cut_sets), text=listed_note(len(one.cut_sets), one.count))
            for tag, one in exposed.items()
        ],
    )


def structure_report(result: Structure) -> Report:
    figures = [
        Figure("Minimal path sets", result.count, "whole"),
        Figure("Single points of failure", len(result.single_points), "whole"),
    ]
    if bounds := result.bounds:
        figures += [
            Figure(
                "Path-set lower bound",
                bounds.path_set_lower,
                remark="(not valid with NOT or XOR logic)" * (bounds.path_set_lower is None),
            ),
            Figure("Exact value", bounds.exact),
            Figure("Min-cut upper bound", bounds.min_cut_upper),
            Figure("Rare-event upper bound", bounds.rare_event),
        ]
    note = listed_note(len(result.path_sets), result.count, "most reliable" if bounds else "smallest")
    sections = [
        Section("Minimal path sets", set_table(result.path_sets, "Path set", last="All work"), text=note),
        counts_section("Path sets by order", result.by_order, "Minimal path sets"),
        Section("Single points of failure", Table((EVENT,), [((name,),) for name in result.single_points])),
    ]
    if table := result.truth_table:
        columns = tuple(Column(name, "whole") for name in (*table.events, "Top event"))
        rows = [(*table.states(row), top) for row, top in enumerate(table.top)]
        text = f"Structure function, with 1 for failed: {result.structure_function}"
        sections.append(Section("Truth table", Table(columns, rows), text=(text,)))
    return Report(
        "Path Sets and Structure",
        "Path sets are the minimal cut sets of the dual tree. The bounds are those of Esary and Proschan.",
        figures,
        sections,
    )


def uncertainty_report(result: Uncertainty) -> Report:
    figures = [
        Figure("Mean", result.mean, remark=f"+/- {show(result.std_error)} (estimate; standard error)"),
        Figure("5th percentile", result.percentiles[5]),
        Figure("95th percentile", result.percentiles[95]),
        Figure("Median", result.percentiles[50]),
        Figure("Standard deviation", result.std_dev),
        Figure("With every value at its mean", result.point_value, remark="(exact)"),
    ]
    edges, leading = result.bin_edges, result.tornado[:15]
    series = (Series("Samples", edges, result.bin_counts),)
    histogram = Chart(
        "histogram",
        "Top probability",
        "Samples",
        series,
        mark=("Mean", result.mean),
        log_x=edges[-1] > 20 * edges[0] > 0,
    )
    ends = ("5th percentile", "95th percentile") if result.has_distributions else ("Halved", "Doubled")
    names = [swing.name for swing in leading]
    sides = tuple(Series(end, names, [swing[side] for swing in leading]) for side, end in enumerate(ends, 1))
    tornado = (
        Chart("tornado", "Top probability", "", sides, mark=("At the means", result.point_value)) if leading else None
    )
    percentiles = Table((Column("Percentile", "whole"), Column("Top probability")), list(result.percentiles.items()))
    swings = Table(
        (Column("Input", "events"), *map(Column, ends)), [((name,), low, high) for name, low, high in result.tornado]
    )
    return Report(
        "Uncertainty and Sensitivity",
        "Latin hypercube samples, each evaluated exactly on one decision diagram. "
        "A named parameter is drawn once per sample.",
        figures,
        [
            Section("Distribution", percentiles, histogram if edges[-1] > edges[0] else None),
            Section("Sensitivity", swings, tornado),
        ],
    )


def diagnosis_report(result: Diagnosis) -> Report:
    def table(first: Column, beliefs: dict[str, Belief]) -> Table:
        rows = [((name,) if first is EVENT else name, one.posterior, one.prior) for name, one in beliefs.items()]
        return Table((first, Column("Given the evidence"), Column("Before")), rows)

    posteriors = {name: one.posterior for name, one in result.events.items()}
    return Report(
        "Diagnosis",
        "P(symbol and evidence) / P(evidence), both exact from decision diagrams.",
        [
            Figure("Top event, given the evidence", result.probability),
            Figure("Probability of the evidence", result.evidence_probability),
        ],
        [
            Section(
                "Likely causes", table(EVENT, result.events), top_bars(posteriors, "Probability given the evidence")
            ),
            Section("Intermediate events and gates", table(Column("Symbol", "text"), result.gates)),
        ],
        shading=posteriors,
    )


def attack_report(result: Attacks) -> Report:
    def section(heading: str, found: tuple[Attack, ...], which: str) -> Section:
        columns = (
            Column("#", "whole"),
            Column("Steps", "events"),
            Column("Cost", "plain"),
            Column("Probability"),
            Column("Attributes", "text"),
        )
        rows = [(number, *attack[:3], ", ".join(attack.attributes)) for number, attack in enumerate(found, 1)]
        return Section(heading, Table(columns, rows), text=listed_note(len(found), result.count, which))

    figures = [Figure("Attacks that meet the conditions", result.count, "whole")]
    figures += [Figure("Cheapest of them", result.cheapest[0].cost, "plain")] if result.cheapest else []
    is_possible = result.goal.cost < math.inf
    figures.append(
        Figure(
            "Cheapest of all possible attacks",
            result.goal.cost if is_possible else None,
            "plain",
            "" if is_possible else "(none is possible)",
        )
    )
    figures += (
        [Figure("Every possible attack needs", ", ".join(result.goal.needs), "text")] if result.goal.needs else []
    )
    sections = [section("Cheapest attacks", result.cheapest, "cheapest")]
    sections += [section("Likeliest attacks", result.likeliest, "likeliest")] if result.likeliest else []
    return Report(
        "Attack Analysis",
        "An attack is a minimal cut set. Its cost is the sum over its steps, each paid once.",
        figures,
        sections,
    )


BUILDERS: Builders = {
    OverTime: over_time_report,
    Reliability: reliability_report,
    CommonMode: common_mode_report,
    Structure: structure_report,
    Uncertainty: uncertainty_report,
    Diagnosis: diagnosis_report,
    Attacks: attack_report,
}
