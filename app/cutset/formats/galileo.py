"""Reading static fault trees in the Galileo format, `.dft`."""

import re
from collections.abc import Iterator
from pathlib import Path

from cutset.formats.decoding import read_text
from cutset.formats.equations import add_definitions
from cutset.model import laws
from cutset.model.document import Document
from cutset.model.errors import CutsetError, FileError
from cutset.model.expressions import TIME, Expression, call
from cutset.model.numbers import excerpt, read_number
from cutset.model.records import EventRecord, disputed
from cutset.model.symbols import Branch, Kind, Origin, Symbol

_TOKEN = re.compile(r'//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|[;=]|[^\s";=]+|"', re.DOTALL)
_VOTING = re.compile(r"([0-9]{1,9})(?:of|/)([0-9]{1,9})|vot([0-9]{1,9})")
_DYNAMIC = re.compile(r"pand|por|[cwh]sp|spare|fdep|pdep|seq|seqand|sand|mutex|[0-9]*insp[0-9.]*|ru")
_PLAIN = {"and": Kind.AND, "or": Kind.OR, "xor": Kind.XOR, "not": Kind.NOT}
_NO_EFFECT = {"dorm": None, "res": 0.0, "cov": 1.0, "repl": 1.0, "phases": 1.0}  # dormancy matters only to spares


def read_galileo(path: Path, encoding: str | None = None) -> Document:
    document = Document()
    gates: dict[str, tuple[Symbol, list[str]]] = {}
    lines: dict[str, int] = {}
    top, top_line = None, 1
    for line, words in _statements(read_text(path, document.provenance, encoding).content, path):
        name = words[0].strip('"')
        try:
            if words[0].lower() == "toplevel" and len(words) == 2 and top is None:
                top, top_line = words[1].strip('"'), line
                continue
            if len(words) > 1 and (words[2:3] != ["="] or _DYNAMIC.fullmatch(words[1].lower())):
                gate = _gate(name, words[1].lower(), len(words) - 2), [word.strip('"') for word in words[2:]]
                if gates.setdefault(name, gate) != gate or name in document.records:
                    raise CutsetError(f"{name} is already defined, differently, in line {lines[name]}.")
            elif name in gates:
                raise CutsetError(f"{name} is already defined as a gate in line {lines[name]}.")
            else:
                record = EventRecord(name, model=_model(name, words[1:]))
                if name in lines:
                    record = disputed(document.records[name], f"line {lines[name]}", record, f"line {line}")
                document.put("records", name, record)
        except CutsetError as error:
            raise FileError(path, str(error), line) from None
        lines.setdefault(name, line)
    if top not in lines:
        cause = f"The top event {top} is not defined." if top else "Expected a line 'toplevel \"NAME\";'."
        raise FileError(path, cause, top_line)

    def use(name: str) -> Symbol:
        return Symbol(Kind.BASIC if name in document.records else Kind.TRANSFER_IN, name)

    definitions: dict[str, Branch] = {top: [(0, Symbol(Kind.INTERMEDIATE, top)), (1, use(top))]}
    for name, (symbol, inputs) in gates.items():
        definitions[name] = [(0, Symbol(Kind.INTERMEDIATE, name)), (1, symbol), *((2, use(part)) for part in inputs)]
    add_definitions(document, definitions, own_tree=top)
    document.put("settings", "top", top)
    return document


def _statements(text: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    words: list[str] = []
    line, counted = 1, 0
    for token in _TOKEN.finditer(text.replace("“", '"').replace("”", '"')):
        if token[0].startswith(("//", "/*")):
            continue
        if not words:
            line = line + text.count("\n", counted, token.start())
            counted = token.start()
        if token[0] in ('"', '""'):
            raise FileError(path, "A name is empty, or lacks one of its quotation marks.", line)
        if token[0] != ";":
            words.append(token[0])
        elif words:
            yield line, words
            words = []
    if words:
        raise FileError(path, "The last statement has no semicolon. The file may be cut short.", line)


def _gate(name: str, word: str, inputs: int) -> Symbol:
    if word in _PLAIN and (word != "not" or inputs == 1):
        return Symbol(_PLAIN[word], origin=Origin())
    if voting := _VOTING.fullmatch(word):
        if voting[2] and int(voting[2]) != inputs:
            raise CutsetError(f"The gate {name} is {word}, but has {inputs} inputs.")
        return Symbol(Kind.VOTING, at_least=int(voting[1] or voting[3]), origin=Origin())
    if _DYNAMIC.fullmatch(word):
        raise CutsetError(f"{name} is a {word.upper()} gate, which is dynamic. Cutset reads static trees only.")
    raise CutsetError(
        f"Expected and, or, KofN or an attribute such as prob=0.1 after {name}, but found {excerpt(word)}."
    )


def _model(name: str, words: list[str]) -> Expression | None:
    if len(words) % 3 or any(sign != "=" for sign in words[1::3]):
        raise CutsetError(f"Expected attributes such as prob=0.1 and then a semicolon after {name}.")
    values = {key.lower(): read_number(value, small=True) for key, value in zip(words[::3], words[2::3], strict=True)}
    for key, value in values.items():
        if key not in ("prob", "lambda", "repair") and (key not in _NO_EFFECT or _NO_EFFECT[key] not in (None, value)):
            raise CutsetError(f"The attribute {key} of {name} is not supported. Cutset reads prob, lambda and repair.")
    if "lambda" not in values:
        if values.get("repair"):
            raise CutsetError(f"{name} has a repair rate but no lambda.")
        return values.get("prob")
    if values.get("prob") and values["lambda"]:
        raise CutsetError(f"{name} has both prob and lambda, which tools combine in different ways. Keep one.")
    if values.get("repair"):
        return call("GLM", values.get("prob", 0.0), values["lambda"], values["repair"], TIME)
    return values.get("prob") or laws.RATE.build(values["lambda"])
