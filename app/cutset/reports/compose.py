"""From any result to its report, and from two reports to their comparison."""

from datetime import datetime
from importlib import import_module

from cutset.analysis.study import Result
from cutset.model.numbers import write_number
from cutset.reports.content import Column, Report, Table
from cutset.version import __version__

_BUILDERS = {
    "Validation": "classic.validation_report",
    "CutSets": "classic.cut_set_report",
    "Probability": "classic.probability_report",
    "Simulation": "classic.simulation_report",
    "OverTime": "further.over_time_report",
    "Reliability": "further.reliability_report",
    "CommonMode": "further.common_mode_report",
    "Structure": "further.structure_report",
    "Uncertainty": "further.uncertainty_report",
    "Diagnosis": "further.diagnosis_report",
    "Attacks": "further.attack_report",
}


def report_of(result: Result) -> Report:
    module, name = _BUILDERS[type(result).__name__].split(".")
    report: Report = getattr(import_module(f"cutset.reports.{module}"), name)(result)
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
