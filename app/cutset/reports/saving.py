"""Saving results in the format that a file's ending names."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TextIO

from cutset.analysis.study import Result
from cutset.formats.documents import refuse_source
from cutset.formats.files import replacing
from cutset.model.document import Document
from cutset.model.errors import FileError
from cutset.reports.content import Report
from cutset.reports.plain import write_csv, write_json, write_text

TEXT_ENDINGS = (".txt", ".vrp", ".crp", ".prp", ".mrp")  # OpenFTA's four, too
REPORT_ENDINGS = (*TEXT_ENDINGS, ".csv", ".json", ".html", ".pdf")


def write_reports(reports: Sequence[Report], stream: TextIO, *, as_csv: bool = False) -> None:
    for place, report in enumerate(reports):
        stream.write("\n" * bool(place))
        (write_csv if as_csv else write_text)(report, stream)


def save_results(
    results: Sequence[Result],
    reports: Sequence[Report],
    document: Document,
    tops: Sequence[int],
    path: Path,
    as_json: Callable[[], Any],
) -> None:
    """`document` and `tops` are what was analysed; HTML and PDF show their data and diagrams."""
    ending = path.suffix.lower()
    if ending not in REPORT_ENDINGS:
        raise FileError(path, "A report is saved as .txt, .csv, .json, .html or .pdf.")
    refuse_source(document, path)
    if ending in (".html", ".pdf"):
        from cutset.reports.dossier import write_dossier
        from cutset.reports.pictures import at_time

        write_dossier(reports, at_time(document, results[0].time), tops, path)
        return
    with (
        replacing(path) as temporary,
        temporary.open("w", encoding="utf-8-sig" if ending == ".csv" else "utf-8") as stream,
    ):
        if ending == ".json":
            write_json(as_json(), stream)
        else:
            write_reports(reports, stream, as_csv=ending == ".csv")
