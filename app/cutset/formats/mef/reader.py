"""Reading an Open-PSA model from one or more files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from cutset.formats.equations import add_definitions
from cutset.formats.mef.vocabulary import CONNECTIVES, MISSION_TIME, with_carried_fields
from cutset.formats.mef.xml import ROOTS, Element, Files
from cutset.model.causes import factor_levels
from cutset.model.document import Document
from cutset.model.errors import CutsetError, FileError
from cutset.model.expressions import TIME, Call, Expression, Reference
from cutset.model.limits import MAX_NESTING
from cutset.model.numbers import excerpt, read_number, read_whole_number
from cutset.model.operators import OPERATORS, UNAVAILABLE, check_argument_count
from cutset.model.placement import EXACT_INPUTS
from cutset.model.records import CauseGroup, Container, EventRecord, FactorModel, Parameter, disputed
from cutset.model.symbols import Branch, Kind, Origin, Symbol

_UNNAMED = Origin()
_EVENT_KINDS = {"gate": Kind.TRANSFER_IN, "basic-event": Kind.BASIC, "house-event": Kind.EXTERNAL}
_OPERATORS = {name.lower(): name for name in OPERATORS}
_NOT_RUN = ("extern-function", "test-initiating-event", "test-functional-event")
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_SKIPPED = (
    "event-tree", "initiating-event", "initiating-event-group", "consequence", "consequence-group", "rule",
    "alignment", "substitution", "extern-library", "extern-function",
)  # fmt: skip
_NAMES_SHOWN = 5


class _Definition(NamedTuple):
    id: str
    scope: str
    element: Element


class _Names:
    """One name space. A name means the nearest element of that local path, or else the public one."""

    def __init__(self) -> None:
        self._by_path: dict[str, str] = {}
        self._public: set[str] = set()

    def define(self, name: str, scope: str, private: bool) -> str:
        path = f"{scope}.{name}" if scope else name
        self._by_path[path] = path if private else name
        if not private:
            self._public.add(name)
        return self._by_path[path]

    def resolve(self, name: str, scope: str) -> str:
        while scope:
            if found := self._by_path.get(f"{scope}.{name}"):
                return found
            if name in self._public:  # private names of the containers further out do not hide it
                return name
            scope = scope.rpartition(".")[0]
        return self._by_path.get(name, name)


def read_mef(paths: list[Path], encoding: str | None = None) -> Document:
    reader = _Reader(encoding)
    for path in paths:
        if (root := reader.files.root(path)) is not None:
            if root.tag not in ROOTS:
                raise reader.files.error(root, f"Expected an Open-PSA model, <opsa-mef>, but found <{root.tag}>.")
            reader.collect(root, "", False, 0)
    reader.define_all()
    if not reader.document.trees:
        raise FileError(
            paths[0], "The model defines no gate. If this file holds only data, open it together with its trees.", 1
        )
    return reader.document


class _Reader:
    def __init__(self, encoding: str | None) -> None:
        self.document = Document()
        self.document.put("settings", "mission_time", MISSION_TIME)
        self.files = Files(self.document.provenance, encoding)
        self.events, self.parameters = _Names(), _Names()
        self.found: dict[str, list[_Definition]] = {tag: [] for tag in (*_EVENT_KINDS, "parameter", "ccf-group")}
        self.kinds: dict[str, Kind] = {}
        self.gate_ids: set[str] = set()
        self.first: dict[tuple[str, str], Element] = {}
        self.skipped: dict[str, list[str]] = {}
        self.has_histogram = False

    def collect(self, container: Element, scope: str, private: bool, depth: int) -> None:
        """First pass: every name, since a use may come before its definition."""
        if depth > MAX_NESTING:
            raise self.files.error(container, f"Components nest more than {MAX_NESTING} deep.")
        label, origin, _ = self.parts(container, scope.rpartition(".")[0])
        name = "" if scope else container.get("name", "")
        if scope or name or label or origin.attributes:
            self.document.containers.setdefault(scope, Container(scope, label, origin, private, name))
        for element in self.files.contents(container):
            what = element.tag.removeprefix("define-")
            is_private = {"private": True, "public": False}.get(element.get("role", "").lower(), private)
            if element.tag in ("label", "attributes"):
                continue
            if element.tag == "model-data":
                self.collect(element, "", False, depth + 1)
            elif what in ("fault-tree", "component"):
                name = self.files.attribute(element, "name")
                self.collect(element, f"{scope}.{name}" if scope else name, is_private, depth + 1)
            elif what in _SKIPPED:
                self.skipped.setdefault(what, []).append(element.get("name", f"line {element.sourceline}"))
            elif what in self.found and element.tag != what:
                self.collect_definition(element, what, scope, is_private)
            else:
                raise self.files.error(
                    element, f"<{element.tag}> is not an Open-PSA definition. Check its spelling and place."
                )

    def collect_definition(self, element: Element, what: str, scope: str, private: bool) -> None:
        name = self.files.attribute(element, "name")
        if what == "ccf-group":
            name = f"{scope}.{name}" if private and scope else name
            for member in element.iterfind("members/*"):
                self.kinds.setdefault(
                    self.events.define(self.files.attribute(member, "name"), scope, private), Kind.BASIC
                )
        elif what == "parameter":
            name = self.parameters.define(name, scope, private)
        else:
            name = self.events.define(name, scope, private)
            if what == "gate":
                self.gate_ids.add(name)
            if what != "gate" or name not in self.kinds:
                self.kinds[name] = _EVENT_KINDS[what]
        self.found[what].append(_Definition(name, scope, element))

    def define_all(self) -> None:
        gates: dict[str, Branch] = {}
        for definition in self.found["parameter"]:
            self.define_once(self.document.parameters, "parameter", definition, self.parameter(definition))
        for definition in self.found["basic-event"] + self.found["house-event"]:
            self.add_record(self.record(definition), definition.element)
        for definition in self.found["ccf-group"]:
            self.define_once(self.document.groups, "group", definition, self.group(definition))
        for definition in self.found["gate"]:
            self.define_once(gates, "gate", definition, self.gate(definition))
        add_definitions(self.document, gates)
        for what, names in self.skipped.items():
            more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
            self.document.warnings.append(
                "Left out, as Cutset does not model it: "
                f"{what.replace('-', ' ')} {', '.join(names[:_NAMES_SHOWN])}{more}."
            )
        if self.has_histogram:
            self.document.warnings.append(
                "Histograms are read as the standard defines them (each bin has a bound and a value). "
                "SCRAM takes the second number as a weight, and so gives other results."
            )

    def define_once(self, table: dict[str, Any], what: str, definition: _Definition, value: Any) -> None:
        first = self.first.setdefault((what, definition.id), definition.element)
        if table.setdefault(definition.id, value) != value:
            cause = f"The {what} {definition.id} is also defined, differently, in {self.files.place(first)}. Keep one."
            raise self.files.error(definition.element, cause)

    def add_record(self, record: EventRecord, element: Element) -> None:
        first = self.first.setdefault(("event", record.id), element)
        known = self.document.records.get(record.id)
        if known and record.model is None:
            record = known
        elif known and known.model is None:
            record = known._replace(model=record.model)
            self.first["event", record.id] = element
        elif known:
            record = disputed(known, self.files.place(first), record, self.files.place(element))
        self.document.records[record.id] = record

    def parts(self, element: Element, scope: str) -> tuple[str, Origin, list[Element]]:
        """The label, the origin and the remaining children."""
        label, attributes, body = "", [], []
        for child in element:
            if child.tag == "label":
                label = "".join(child.itertext()).strip()
            elif child.tag == "attributes":
                attributes += [
                    (self.files.attribute(one, "name"), one.get("value", ""), one.get("type", "")) for one in child
                ]
            else:
                body.append(child)
        return label, Origin(scope, tuple(attributes)), body

    def only(self, parent: Element, body: list[Element], what: str) -> Element:
        if len(body) != 1:
            raise self.files.error(parent, f"<{parent.tag}> needs exactly one {what}, but has {len(body)}.")
        return body[0]

    def read(self, element: Element, attribute: str, convert: Callable[[str], Any]) -> Any:
        text = self.files.attribute(element, attribute)
        try:
            return convert(text)
        except CutsetError as error:
            raise self.files.error(element, str(error)) from None

    def truth(self, element: Element) -> bool:
        if (word := self.files.attribute(element, "value").lower()) not in _TRUTH:
            raise self.files.error(element, f"Expected true or false, but found {excerpt(word)}.")
        return _TRUTH[word]

    def parameter(self, definition: _Definition) -> Parameter:
        name, scope, element = definition
        label, origin, body = self.parts(element, scope)
        value = self.expression(self.only(element, body, "expression"), scope)
        return Parameter(name, value, label, element.get("unit", ""), origin)

    def record(self, definition: _Definition) -> EventRecord:
        name, scope, element = definition
        label, origin, body = self.parts(element, scope)
        if element.tag == "define-house-event":
            kind = Kind.EXTERNAL
            model = float(bool(body) and self.truth(self.only(element, body, "constant")))
            return with_carried_fields(EventRecord(name, kind, label, model, origin=origin))
        value = self.expression(self.only(element, body, "expression"), scope) if body else None
        return with_carried_fields(EventRecord(name, Kind.BASIC, label, value, origin=origin))

    def group(self, definition: _Definition) -> CauseGroup:
        name, scope, element = definition
        label, origin, _ = self.parts(element, scope)
        models = {model.lower(): model for model in FactorModel}
        if (model := models.get(self.files.attribute(element, "model").lower())) is None:
            raise self.files.error(element, f"The model of {name} must be one of {', '.join(FactorModel)}.")
        distribution = self.only(element, element.findall("distribution/*"), "expression in <distribution>")
        total = self.expression(distribution, scope)
        members = tuple(
            self.events.resolve(member.get("name").strip(), scope) for member in element.iterfind("members/*")
        )
        for member in members:
            self.add_record(EventRecord(member, model=total, origin=Origin(scope)), element)
        levels = factor_levels(model, len(members))
        factors: dict[int, Expression] = {}
        level = levels[0] - 1 if levels else 0
        for factor in element.iter("factor"):
            level = self.read(factor, "level", read_whole_number) if factor.get("level") else level + 1
            level = levels[0] if model is FactorModel.BETA else level
            if level not in levels or level in factors:
                raise self.files.error(
                    factor, f"A factor of level {level} is repeated, or does not fit {len(members)} members."
                )
            factors[level] = self.expression(self.only(factor, list(factor), "expression"), scope)
        if not factors:
            raise self.files.error(element, f"The group {name} has no factor.")
        if missing := [level for level in levels if level not in factors]:
            self.document.warnings.append(f"The group {name} has no factor of level {missing[0]}, which is taken as 0.")
        return CauseGroup(name, model, members, tuple(factors.get(level, 0.0) for level in levels), label, origin)

    def gate(self, definition: _Definition) -> Branch:
        name, scope, element = definition
        label, origin, body = self.parts(element, scope)
        branch = [(0, Symbol(Kind.INTERMEDIATE, name, label, origin=origin))]
        pending = [(1, self.only(element, body, "formula"))]
        while pending:
            depth, formula = pending.pop()
            if formula.tag in CONNECTIVES:
                if depth > 1:
                    branch.append((depth, Symbol(Kind.INTERMEDIATE, origin=_UNNAMED)))
                    depth += 1
                branch.append((depth, self.connective(formula)))
                pending.extend((depth + 1, argument) for argument in reversed(formula))
            else:
                branch.append((depth, self.argument(formula, scope)))
        return branch

    def connective(self, formula: Element) -> Symbol:
        kind = CONNECTIVES[formula.tag]
        if len(formula) > EXACT_INPUTS.get(kind, len(formula)):
            raise self.files.error(
                formula, f"<{formula.tag}> takes {EXACT_INPUTS[kind]} arguments, not {len(formula)}."
            )
        bounds = {Kind.VOTING: ("min",), Kind.CARDINALITY: ("min", "max")}.get(kind, ())
        counts = [self.read(formula, bound, read_whole_number) for bound in bounds] + [0, 0]
        if min(counts) < 0:
            raise self.files.error(formula, f"The bounds of <{formula.tag}> cannot be negative.")
        kind = Kind.XOR if kind is Kind.PARITY and len(formula) == 2 else kind
        return Symbol(kind, at_least=counts[0], at_most=counts[1], origin=_UNNAMED)

    def argument(self, element: Element, scope: str) -> Symbol:
        if element.tag == "constant":
            return Symbol(Kind.TRUE if self.truth(element) else Kind.FALSE)
        if element.tag != "event" and element.tag not in _EVENT_KINDS:
            raise self.files.error(element, f"Expected a connective or an event, but found <{element.tag}>.")
        name = self.events.resolve(self.files.attribute(element, "name"), scope)
        stated = _EVENT_KINDS.get(element.get("type", element.tag))
        # A gate and an event may share a name; then the reference's own type tells which is meant.
        if stated is Kind.TRANSFER_IN and name in self.gate_ids:
            return Symbol(stated, name)
        if stated is None and name in self.gate_ids and name in self.document.records:
            raise self.files.error(
                element, f"{name} is both a gate and an event. Say which with <gate> or <basic-event>."
            )
        return Symbol(self.kinds.get(name) or stated or Kind.BASIC, name)

    def expression(self, element: Element, scope: str, depth: int = 0) -> Expression:
        tag = element.tag
        if tag in ("float", "int"):
            return self.read(element, "value", read_number)
        if tag in ("bool", "constant"):
            return float(self.truth(element))
        if tag == "parameter":
            return Reference(self.parameters.resolve(self.files.attribute(element, "name"), scope))
        if tag in ("system-mission-time", "mission-time"):
            return TIME
        if tag in _NOT_RUN:
            return Call(UNAVAILABLE)
        if tag not in _OPERATORS:
            raise self.files.error(element, f"Expected an expression, such as <float>, but found <{tag}>.")
        if depth >= MAX_NESTING // 2:
            raise self.files.error(element, f"The expression nests more than {MAX_NESTING // 2} deep. Use parameters.")
        operands = [part for child in element for part in (child if child.tag in ("case", "bin") else [child])]
        operator = "GLM" if tag == "exponential" and len(operands) == 4 else _OPERATORS[tag]
        self.has_histogram |= operator == "histogram"
        try:
            check_argument_count(operator, len(operands))
        except CutsetError as error:
            raise self.files.error(element, str(error)) from None
        return Call(operator, tuple(self.expression(operand, scope, depth + 1) for operand in operands))
