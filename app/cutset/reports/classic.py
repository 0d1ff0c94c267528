"""The reports of OpenFTA's four analyses, under its headings."""

from itertools import accumulate

from cutset.analysis.cut_sets import CutSets
from cutset.analysis.monte_carlo import FailureMode, Simulation
from cutset.analysis.probability import Importance, Probability
from cutset.analysis.probability import Series as CutSetSeries
from cutset.analysis.validity import Validation
from cutset.model.validation import ERROR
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

EVENT = Column("Event", "events")


def validation_report(result: Validation) -> Report:
    errors = sum(finding.severity == ERROR for finding in result.findings)
    rows = [(finding.severity.upper(), finding.where, finding.message) for finding in result.findings]
    columns = Column("Severity", "text"), Column("Where", "text"), Column("Finding", "text")
    table = Table(columns, rows, symbols=[finding.symbol for finding in result.findings])
    return Report(
        f"VALIDATION REPORT ON {result.top}",
        "Every symbol, transfer and event record is checked. Warnings alone leave a tree valid.",
        [Figure("Errors", errors, "whole"), Figure("Warnings", len(rows) - errors, "whole")],
        [Section("Findings", table)] if rows else [],
        verdict="TREE VALID" if result.valid else "TREE INVALID",
    )


def cut_set_report(result: CutSets) -> Report:
    listing = result.cut_sets
    is_limited = result.max_order is not None or result.cutoff
    which = "smallest" if len(listing) and next(iter(listing)).probability is None else "most probable"
    return Report(
        "Minimal Cut Sets",
        "The minimal solutions of the top event's binary decision diagram, held and counted exactly as a ZDD.",
        [Figure("Minimal cut sets", result.count, "whole", "(within the limits)" if is_limited else "")],
        [
            Section("Cut sets", set_table(listing, by_order=True), text=listed_note(len(listing), result.count, which)),
            counts_section("Qualitative Importance Analysis", result.by_order, "Minimal cut sets"),
        ],
    )


def probability_report(result: Probability) -> Report:
    report = Report(
        "Probabilities Analysis",
        "Shannon decomposition on a binary decision diagram. No cut set is dropped and no term is neglected.",
        [Figure("Exact value", result.probability)],
        [],
    )
    if estimate := result.estimate:
        report.method = (
            "Bounds from the parts of the diagram that fit; the estimate from importance sampling. Not exact."
        )
        report.figures = [
            Figure("Lower bound", result.lower, remark="(guaranteed)"),
            Figure("Upper bound", result.upper, remark="(guaranteed)"),
            Figure(
                "Estimate",
                estimate.probability,
                remark=f"+/- {show(estimate.std_error)} (standard error; {estimate.trials} simulated tests)",
            ),
        ]
    if series := result.series:
        note = listed_note(len(series.cut_sets), series.count)
        report.sections += [Section("Minimal cut set probabilities", set_table(series.cut_sets), text=note)] * bool(
            len(series.cut_sets)
        )
        report.sections += [_series_section(series)] * bool(series.terms)
        report.sections.append(_contributions(series.contributions, result.lower))
    if result.events is not None:
        report.sections.append(_importance(result.events))
        report.shading = {name: abs(one.fussell_vesely or 0) for name, one in result.events.items()}
    return report


def _series_section(series: CutSetSeries) -> Section:
    rows = []
    for number, (term, total) in enumerate(zip(series.terms, accumulate(series.terms), strict=True), 1):
        is_bound = series.bounds_above if number % 2 else series.bounds_below
        rows.append(
            (number, term, total, ("(upper bound)" if number % 2 else "(lower bound)") if is_bound else "(partial sum)")
        )
    text: tuple[str, ...] = (
        () if series.bounds_above else ("The order limit leaves out cut sets, so no sum is an upper bound.",)
    )
    text += (
        ()
        if series.bounds_below
        else ("With NOT or XOR logic the series can end above the exact value, so no sum is a lower bound.",)
    )
    columns = Column("Term", "whole"), Column("Value", "signed"), Column("Sum"), Column("Meaning", "text")
    return Section("Inclusion-exclusion series", Table(columns, rows), text=text)


def _contributions(contributions: dict[str, float], top: float) -> Section:
    rows = [((name,), value, value / top if top else None) for name, value in sorted(contributions.items())]
    return Section(
        "Primary Event Analysis", Table((EVENT, Column("Failure contrib."), Column("Importance", "percent")), rows)
    )


def _importance(events: dict[str, Importance]) -> Section:
    titles = "Probability", "Birnbaum", "Fussell-Vesely", "Diagnostic", "RAW", "RRW"
    rows = sorted((((name,), *measures) for name, measures in events.items()), key=lambda row: -round(row[3] or 0, 12))
    chart = top_bars({name: one.fussell_vesely or 0 for name, one in events.items()}, "Fussell-Vesely importance")
    return Section("Importance measures", Table((EVENT, *map(Column, titles)), rows), chart)


def simulation_report(result: Simulation) -> Report:
    figures = [
        Figure("Estimate", result.probability, remark=f"+/- {show(result.std_error)} (standard error)"),
        Figure("95% confidence, from", result.lower),
        Figure("95% confidence, up to", result.upper),
        Figure("Number of system failures", result.failures, "whole", f"in {result.trials} tests"),
        Figure("Probability of at least one component failure", result.any_failure, remark="(exact)"),
    ]
    tests, _, estimates, _, lows, highs = zip(*result.convergence, strict=True)
    band = ("95% confidence", lows, highs) if result.failures else None
    chart = Chart("lines", "Tests", "Top probability", (Series("Estimate", tests, estimates),), band, log_x=True)
    report = Report(
        "Monte Carlo Simulation",
        "Random trials from raised failure probabilities, each weighted by its likelihood ratio. An estimate.",
        figures,
        [Section("Convergence", chart=chart)],
    )
    if not result.importance_sampling:
        report.method = (
            "Random trials, drawn given that at least one event fails, and scaled by the exact chance of that. "
            "An estimate."
        )
        report.sections[:0] = [
            _modes("Failure modes", result.modes, result.probability),
            _modes("Compressed", result.compressed, result.probability),
            _contributions(result.contributions, result.probability),
        ]
    return report


def _modes(heading: str, modes: tuple[FailureMode, ...], top: float) -> Section:
    columns = (
        Column("Rank", "whole"), Column("Failure mode", "events"), Column("Failures", "whole"),
        Column("Estimated probability"), Column("+/-"), Column("Importance", "percent"),
    )  # fmt: skip
    return Section(
        heading, Table(columns, [(rank, *mode, mode.probability / top) for rank, mode in enumerate(modes, 1)])
    )


BUILDERS: Builders = {
    Validation: validation_report,
    CutSets: cut_set_report,
    Probability: probability_report,
    Simulation: simulation_report,
}
