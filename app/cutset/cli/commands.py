"""What each command does. Each returns the exit status."""

import re
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import cutset
from cutset.analysis.catalogue import ANALYSES, COMMON_OPTIONS
from cutset.formats.files import absolute, same_file
from cutset.model.document import Document, Provenance
from cutset.model.edits import keep_only
from cutset.model.errors import CutsetError, FileError
from cutset.model.naming import unused_name
from cutset.model.transfers import find_top, name_of, top_events
from cutset.reports.compose import report_of
from cutset.reports.plain import write_json
from cutset.reports.saving import save_results, write_reports

DONE, FAILED = 0, 1


def warn(messages: Any) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def _load(files: list[str], encoding: str | None) -> Document:
    document = cutset.load(*files, encoding=encoding)
    warn(document.warnings)
    return document


def _tops(document: Document, arguments: Namespace) -> list[int]:
    return top_events(document) if arguments.all_tops else [find_top(document, arguments.top)]


def _show_progress(stage: str, fraction: float | None) -> None:
    if sys.stderr.isatty():
        print(f"\r{stage + ('' if fraction is None else f' {fraction:.0%}'):60}\r", end="", file=sys.stderr, flush=True)


def analyse(arguments: Namespace) -> int:
    analysis = ANALYSES[arguments.command]
    document = _load(arguments.files, arguments.encoding)
    options = {
        one.name: getattr(arguments, one.name) for one in (*analysis.options, *COMMON_OPTIONS) if one.name in arguments
    }
    is_whole = analysis.command == "validate" and not arguments.all_tops and arguments.top is None
    tops = sorted(document.trees) if is_whole else _tops(document, arguments)
    results, objects, status = [], [], DONE
    for top in [None] if is_whole else tops:
        try:
            result = analysis.function(document, top=top, progress=_show_progress, **options)
        except CutsetError as error:
            if top is None or not arguments.all_tops:
                raise
            print(f"error: {name_of(document, top)}: {error}", file=sys.stderr)
            objects.append({"top": name_of(document, top), "error": str(error)})
            status = FAILED
            continue
        finally:
            _show_progress("", None)
        warn(result.warnings)
        results.append(result)
        status = status if getattr(result, "valid", True) else FAILED
        objects.append(result)

    def as_json() -> Any:
        content = [one if isinstance(one, dict) else one.to_dict() for one in objects]
        return content if arguments.all_tops else content[0]

    if arguments.output and results:
        save_results(
            results, [report_of(result) for result in results], document, tops, absolute(arguments.output), as_json
        )
    if arguments.json:
        write_json(as_json(), sys.stdout)
    elif not arguments.output:
        write_reports([report_of(result) for result in results], sys.stdout)
    return status


def _files_for(document: Document, tops: list[int], output: Path) -> dict[Path, int]:
    """One file a top; with several, each has the top's name added."""
    if len(tops) == 1:
        return {output: tops[0]}
    files, stems = {}, set[str]()
    for top in tops:
        stems.add(stem := unused_name(re.sub(r"[^\w.-]", "_", name_of(document, top)).lower(), stems))
        files[output.with_stem(f"{output.stem}-{stem}")] = top
    return files


def _tell_written(arguments: Namespace, files: Any, warnings: list[str]) -> int:
    warn(warnings)
    if arguments.json:
        write_json({"files": [str(file) for file in files], "warnings": warnings}, sys.stdout)
    return DONE


def render(arguments: Namespace) -> int:
    from cutset.reports.pictures import render_tops

    document = _load(arguments.files, arguments.encoding)
    output = arguments.output
    time = getattr(arguments, "time", None)
    tops = _tops(document, arguments)
    if output.suffix.lower() == ".pdf":
        return _tell_written(arguments, [output], render_tops(document, tops, output, time))
    files = _files_for(document, tops, output)
    return _tell_written(
        arguments, files, [one for file, top in files.items() for one in render_tops(document, [top], file, time)]
    )


def convert(arguments: Namespace) -> int:
    document = _load(arguments.files, arguments.encoding)
    output = arguments.output
    if "time" in arguments:
        document.put("settings", "mission_time", arguments.time)
    if output.suffix.lower() == ".bif":
        files = _files_for(document, _tops(document, arguments), output)
        warnings = [
            one for file, top in files.items() for one in cutset.export_bayesian_network(document, file, top=top)
        ]
        return _tell_written(arguments, files, warnings)
    if arguments.top is not None:
        if document.provenance.path and same_file(document.provenance.path, absolute(output)):
            raise FileError(output, "One tree would replace the whole document. Choose another name.")
        keep_only(document, find_top(document, arguments.top))
    return _tell_written(arguments, [output], cutset.save(document, output))


def events(arguments: Namespace) -> int:
    from cutset.formats.event_table import differences, plan_import, table_rows
    from cutset.formats.spreadsheets import grids_in_file, write_grid

    document = _load([arguments.document], arguments.encoding)
    table = absolute(arguments.table)
    if arguments.direction == "export":
        write_grid(table, table_rows(record for _, record in sorted(document.records.items())))
        return _tell_written(arguments, [arguments.table], [])
    if document.provenance.path is None:
        raise FileError(
            arguments.document, "Records are imported into .ftree documents. Make one with 'cutset convert'."
        )
    reading = Provenance()
    plan = plan_import(document, grids_in_file(table, reading, arguments.encoding), table)
    warn([*reading.warnings, *plan.warnings])
    if plan.bad_rows:
        if arguments.json:
            write_json(
                {"imported": False, "bad_rows": [{"row": row, "message": cause} for row, cause in plan.bad_rows]},
                sys.stdout,
            )
        raise FileError(table, plan.refusal())
    if not arguments.dry_run:
        plan.apply(document)
        cutset.save(document, document.provenance.path)
    if arguments.json:
        added = [record.id for record in plan.added]
        changed = [record.id for _, record in plan.changed]
        write_json(
            {
                "imported": not arguments.dry_run,
                "added": added,
                "changed": changed,
                "unchanged": plan.unchanged,
                "bad_rows": [],
            },
            sys.stdout,
        )
    else:
        lines = [f"add {record.id}" for record in plan.added] + [
            f"change {new.id}: {differences(old, new)}" for old, new in plan.changed
        ]
        print(*lines, plan.summary() + " (dry run: nothing was saved)" * arguments.dry_run, sep="\n")
    return DONE
