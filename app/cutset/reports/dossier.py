"""One self-contained HTML or PDF file with results, settings, method, event data and diagrams."""

from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import islice
from pathlib import Path

from jinja2 import Environment

from cutset.formats.documents import with_other_files
from cutset.formats.files import replacing
from cutset.model import laws
from cutset.model.clippings import rows_used
from cutset.model.document import Document, Rows
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator
from cutset.model.formulas import write_formula
from cutset.model.records import EventRecord, write_flags
from cutset.model.transfers import reach
from cutset.reports.content import Chart, Column, Report, Section, Table, show
from cutset.reports.pictures import sheets_of

MOST_PRINTED_ROWS = 2000


def data_sections(document: Document, rows: Rows) -> list[Section]:
    evaluator = Evaluator(document.parameters, document.mission_time)

    def probability(record: EventRecord) -> float | None:
        try:
            return None if record.model is None else float(evaluator.probability(record.model))
        except CutsetError:
            return None

    def remarks(record: EventRecord) -> str:
        cost = "" if record.cost is None else f"cost {record.cost:g}"
        return ", ".join(filter(None, ["dormant" * record.dormant, *record.tags, cost, write_flags(record.flags)]))

    def table(*titles: str, rows: Iterable[tuple[object, ...]]) -> Table:
        return Table(
            tuple(Column(title, "number" if title == "Probability" else "text") for title in titles), list(rows)
        )

    events = (
        (name, record.kind.title, record.description, laws.describe(record.model), probability(record), remarks(record))
        for name, record in sorted(rows["records"].items())
    )
    parameters = ((name, write_formula(one.value), one.description) for name, one in sorted(rows["parameters"].items()))
    groups = (
        (name, str(one.model), ", ".join(one.members), ", ".join(map(write_formula, one.factors)))
        for name, one in sorted(rows["groups"].items())
    )
    sections = [
        Section("Event data", table("ID", "Type", "Description", "Model", "Probability", "Remarks", rows=events)),
        Section("Parameters", table("Name", "Value", "Description", rows=parameters)),
        Section("Common-cause groups", table("Name", "Model", "Members", "Factors", rows=groups)),
    ]
    return [section for section in sections if section.table and section.table.rows]


def html_parts(
    title: str,
    reports: Sequence[Report],
    data: Sequence[Section] = (),
    pictures: Sequence[tuple[str, str]] = (),
    *,
    most_rows: int | None = None,
) -> Iterator[str]:
    """With `most_rows`, it is meant for paper."""

    def chart_address(chart: Chart) -> str:
        from cutset.reports.charts import chart_png

        return _address("image/png", chart_png(chart))

    source = files("cutset.reports").joinpath("report.html.j2").read_text(encoding="utf-8")
    return (
        Environment(autoescape=True, trim_blocks=True)
        .from_string(source)
        .generate(
            title=title,
            reports=reports,
            data=data,
            pictures=pictures,
            for_paper=most_rows is not None,
            most_rows=most_rows,
            show=show,
            chart_address=chart_address,
            first_rows=lambda rows: islice(rows, most_rows),
        )
    )


def write_dossier(reports: Sequence[Report], document: Document, tops: Sequence[int], path: Path) -> None:
    """The document must be as it was analysed, with the analysis's mission time."""
    from cutset.diagram import export, paper

    whole = with_other_files(document)
    data = data_sections(whole, rows_used(whole, list(reach(whole, *tops))))
    title = f"{document.name}: {reports[0].title}"
    sheets = sheets_of(whole, tops)
    if path.suffix.lower() == ".pdf":
        paper.write_pdf(path, title, sheets, "".join(html_parts(title, reports, data, most_rows=MOST_PRINTED_ROWS)))
        return
    pictures = [(sheet.caption, _address("image/svg+xml", export.svg_bytes(sheet.picture))) for sheet in sheets]
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8") as stream:
        stream.writelines(html_parts(title, reports, data, pictures))


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"
