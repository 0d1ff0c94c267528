"""The command line's grammar."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cutset.analysis.catalogue import ANALYSES, COMMON_OPTIONS, TIME, Option
from cutset.model.errors import CutsetError
from cutset.version import __version__

COMMANDS = (*ANALYSES, "render", "convert", "events")
_REPORT_ENDINGS = ".txt .html .csv .json .pdf .vrp .crp .prp .mrp"


def _file_ending_in(endings: str) -> Callable[[str], Path]:
    def checked(text: str) -> Path:
        if Path(text).suffix.lower() not in endings.split():
            raise argparse.ArgumentTypeError(f"the name must end in one of {endings}")
        return Path(text)

    return checked


def _add_option(parser: argparse.ArgumentParser, option: Option) -> None:
    def number(text: str) -> float:
        try:
            return option.read(text)
        except CutsetError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    title = option.title[0].lower() + option.title[1:]
    details: dict[str, Any] = {"type": number, "metavar": "N" if option.allowed.whole else "X", "help": title}
    if option.kind == "names":
        details = {"action": "append", "metavar": "NAME", "help": f"{title}; may be repeated"}
    elif option.kind == "switch":
        is_negated = option.flag.startswith("--no-")
        details = {"action": "store_false" if is_negated else "store_true", "help": "do not " * is_negated + title}
    parser.add_argument(option.flag, dest=option.name, default=argparse.SUPPRESS, **details)


def _add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=".ftree, .fta, .dft, or the .xml files of one model")
    _add_encoding(parser)


def _add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="code page of files that are not Unicode, such as cp1253")


def _add_tops(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--top", metavar="NAME", help="the tree, intermediate event or gate to take as the top")
    choice.add_argument("--all-tops", action="store_true", help="every top event in turn")


def command_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cutset",
        usage="cutset [FILE]            open the editor\n       cutset COMMAND FILE ...  run without a window",
        description="Fault-tree editor and analyser.",
        epilog="Exit status: 0 done; 1 the model is invalid, unreadable or past a limit; 2 wrong call.",
    )
    parser.add_argument("--version", action="version", version=f"cutset {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", prog="cutset")

    def add(name: str, summary: str, within: Any = commands) -> argparse.ArgumentParser:
        return within.add_parser(name, help=summary, description=f"{summary}.", allow_abbrev=False)

    for analysis in ANALYSES.values():
        command = add(analysis.command, analysis.summary)
        _add_source(command)
        for option in (*analysis.options, *COMMON_OPTIONS):
            _add_option(command, option)
        _add_tops(command)
        command.add_argument("--json", action="store_true", help="print JSON")
        command.add_argument(
            "--output",
            metavar="FILE",
            type=_file_ending_in(_REPORT_ENDINGS),
            help="write the report as .txt, .html, .csv, .json or .pdf",
        )
    render = add("render", "Draw a tree as .png, .svg or .pdf")
    convert = add("convert", "Save as .ftree, OpenFTA .fta, Open-PSA .xml, or a Bayesian network .bif")
    for command, endings in ((render, ".png .svg .pdf"), (convert, ".ftree .fta .xml .bif")):
        _add_source(command)
        command.add_argument("output", metavar="OUT", type=_file_ending_in(endings))
        _add_option(command, TIME)
        _add_tops(command)
        command.add_argument("--json", action="store_true", help="print the files written and the warnings as JSON")
    events = add("events", "Import or export event records as .csv or .xlsx").add_subparsers(
        dest="direction", required=True, prog="cutset events"
    )
    importing = add("import", "Add and change records from a table: all rows, or none", events)
    exporting = add("export", "Write the records to a table", events)
    for command, table in ((importing, Path), (exporting, _file_ending_in(".csv .xlsx"))):
        command.add_argument("document", metavar="DOCUMENT")
        command.add_argument("table", metavar="TABLE", type=table)
        command.add_argument("--json", action="store_true", help="print JSON")
        _add_encoding(command)
    importing.add_argument("--dry-run", action="store_true", help="only show what would change")
    return parser


def editor_arguments(arguments: Sequence[str]) -> argparse.Namespace | None:
    """None unless the call opens the editor. A mistyped command is not taken for a file."""
    if arguments and (
        arguments[0] in COMMANDS or not (Path(arguments[0]).suffix or arguments[0].startswith("--encoding"))
    ):
        return None
    parser = argparse.ArgumentParser(prog="cutset")
    parser.add_argument("files", nargs="*", metavar="FILE")
    _add_encoding(parser)
    return parser.parse_args(arguments)
