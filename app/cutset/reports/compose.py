"""From any result to its report, and from two reports to their comparison."""

from datetime import datetime

from cutset.analysis.study import Result
from cutset.model.numbers import write_number
from cutset.reports import classic
from cutset.reports.content import Column, Report, Table
from cutset.version import __version__


def report_of(result: Result) -> Report:
    builders = classic.BUILDERS
    if type(result) not in builders:
        from cutset.reports import further  # it loads scipy, for which the classic four need not wait

        builders = further.BUILDERS
    report = builders[type(result)](result)
    report.facts = [
        ("Document", result.document),
        ("Tree", result.top),
        ("Time", datetime.now().astimezone().strftime("%Y-%m-%d %H:%M:%S %Z")),
        ("Program", f"Cutset {__version__}"),
        ("Number of primary events", str(result.primary_events)),
        ("Mission time (unit time)", write_number(result.time)),
        *result.settings,
    ]
    report.warnings, report.notes = result.warnings, result.notes
    return report


def comparison(first: Report, second: Report, titles: tuple[str, str]) -> Table:
    """The headline figures side by side, with their ratio."""
    sides = [{figure.label: figure for figure in report.figures} for report in (first, second)]
    rows = []
    for label in dict.fromkeys([*sides[0], *sides[1]]):
        pair = [side.get(label) for side in sides]
        old, new = (figure.value if figure else None for figure in pair)
        ratio = None
        if isinstance(old, int | float) and isinstance(new, int | float) and old and max(old, new) < 1e300:
            ratio = float(f"{new / old:.6g}")
        rows.append((label, *(str(figure or "-") for figure in pair), ratio))
    return Table(
        (Column("Figure", "text"), *(Column(title, "text") for title in titles), Column("Ratio", "plain")), rows
    )
