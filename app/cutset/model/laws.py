"""The failure models that have a form of their own, and how to recognise them in an expression."""

from collections.abc import Mapping
from typing import NamedTuple

from cutset.model.expressions import TIME, Call, Expression, Reference, call, parts
from cutset.model.formulas import write_formula
from cutset.model.operators import NOT_NEGATIVE, POSITIVE, PROBABILITY, UNIT_COUNT, Range
from cutset.model.records import Parameter


class Field(NamedTuple):
    title: str
    allowed: Range
    is_rate: bool = False
    default: float | None = None


class Law(NamedTuple):
    title: str
    operator: str
    fields: tuple[Field, ...]
    leading: tuple[Expression, ...] = ()  # arguments that the form does not show

    def build(self, *values: Expression) -> Expression:
        return call(self.operator, *self.leading, *values, TIME) if self.operator else values[0]


FAILURE_RATE = Field("Failure rate", NOT_NEGATIVE, is_rate=True)
REPAIR_RATE = Field("Repair rate", NOT_NEGATIVE, is_rate=True)

FIXED = Law("Fixed probability", "", (Field("Probability", PROBABILITY),))
RATE = Law("Constant failure rate", "exponential", (FAILURE_RATE,))
REPAIRABLE = Law("Repairable", "GLM", (FAILURE_RATE, REPAIR_RATE), leading=(0.0,))
TESTED = Law(
    "Periodically tested",
    "periodic-test",
    (FAILURE_RATE, Field("Test interval (h)", POSITIVE), Field("First test (h)", NOT_NEGATIVE, default=0.0)),
)
WEIBULL = Law(
    "Weibull",
    "Weibull",
    (Field("Scale (h)", POSITIVE), Field("Shape", POSITIVE), Field("Time shift (h)", NOT_NEGATIVE, default=0.0)),
)
STANDBY = Law("Cold standby", "cold-standby", (FAILURE_RATE, Field("Units", UNIT_COUNT)))
LAWS = (FIXED, RATE, REPAIRABLE, TESTED, WEIBULL, STANDBY)

PER_HOUR, PER_YEAR, FIT, MEAN_TIME = "per hour", "per year", "FIT", "h mean time"
RATE_UNITS = (PER_HOUR, PER_YEAR, FIT, MEAN_TIME)
_UNIT_OPERATORS = {PER_YEAR: "per-year", FIT: "fit"}


def recognise(expression: Expression) -> tuple[Law, tuple[Expression, ...]]:
    """The law and the values of its fields. Any other formula is FIXED, with itself as the value."""
    if isinstance(expression, Call):
        for law in LAWS:
            values = expression.arguments[len(law.leading) : -1]
            if law.operator and len(values) == len(law.fields) and law.build(*values) == expression:
                return law, values
    return FIXED, (expression,)


def with_unit(value: Expression, unit: str) -> Expression:
    """A rate per hour that remembers the number and the unit in which it was entered."""
    if unit == MEAN_TIME:
        return call("div", 1.0, value)
    return call(_UNIT_OPERATORS[unit], value) if unit in _UNIT_OPERATORS else value


def split_unit(rate: Expression) -> tuple[Expression, str]:
    if isinstance(rate, Call) and rate.arguments:
        for unit in (PER_YEAR, FIT, MEAN_TIME):
            if with_unit(rate.arguments[-1], unit) == rate:
                return rate.arguments[-1], unit
    return rate, PER_HOUR


def describe(expression: Expression | None) -> str:
    """A failure model in words, for tables and messages."""
    if expression is None:
        return ""
    law, values = recognise(expression)
    if law is FIXED:
        return write_formula(expression)
    words = []
    for field, value in zip(law.fields, values, strict=True):
        if value != field.default:
            value, unit = split_unit(value) if field.is_rate else (value, "")
            title = field.title.lower()
            if unit == MEAN_TIME:
                title, unit = f"mean time to {title.split()[0]}", "h"
            words.append(f"{title} {write_formula(value)} {unit}".rstrip())
    return ", ".join(words) if law is RATE else f"{law.title}: {', '.join(words)}"


def reachable_parts(expression: Expression, parameters: Mapping[str, Parameter]) -> list[Expression]:
    """Everything inside the expression and inside the parameters that it uses, directly or not."""
    found: list[Expression] = []
    pending, seen = [expression], set()
    while pending:
        for part in parts(pending.pop()):
            found.append(part)
            if isinstance(part, Reference) and part.name not in seen and part.name in parameters:
                seen.add(part.name)
                pending.append(parameters[part.name].value)
    return found


def depends_on_time(expression: Expression, parameters: Mapping[str, Parameter]) -> bool:
    return TIME in reachable_parts(expression, parameters)
