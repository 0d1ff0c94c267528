import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutset
from cutset.model import laws
from cutset.model.evaluation import Evaluator
from cutset.model.expressions import TIME, Reference, call
from cutset.model.formulas import read_formula, write_formula
from cutset.model.numbers import read_number, short_number
from cutset.model.records import Parameter
from cutset.model.symbols import Kind, Symbol
from trees import build


@pytest.mark.parametrize(
    "text", ["0.001", "0,001", "1e-3", "1,0E-003", " .001 ", "0.1%", "0,1 %", "1D-3", "1e−3", "０．００１"]
)
def test_a_number_may_be_written_in_many_ways(text):
    assert read_number(text) == 0.001


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_0", "1.2.3", "0x10", "100,000", "٣"])
def test_what_is_not_clearly_a_number_is_refused(text):
    with pytest.raises(cutset.CutsetError):
        read_number(text)


def test_a_picture_never_rounds_up_to_certainty():
    assert [short_number(value) for value in (1, 0.99999, 0.12345, 5e-4, 0)] == ["1", "0.99999", "0.1235", "5e-4", "0"]


LEAVES = (
    st.floats(allow_nan=False, allow_infinity=False) | st.just(TIME) | st.text(min_size=1, max_size=4).map(Reference)
)
OPERATORS = st.sampled_from(["add", "sub", "mul", "div", "min", "exponential", "lognormal-deviate", "lt"])


@given(st.recursive(LEAVES, lambda inner: st.builds(call, OPERATORS, inner, inner), max_leaves=8))
def test_a_formula_reads_back_as_it_was(expression):
    assert read_formula(write_formula(expression)) == expression


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("-(1 - 3) * t", 20),
        ("switch(lt(t, 5), 1, 2)", 2),
        ("fit(100)", 1e-7),
        ("per_year(876)", 0.1),
    ],
)
def test_formulas_evaluate(text, value):
    assert Evaluator({}, 10.0).value(read_formula(text)) == pytest.approx(value)


@pytest.mark.parametrize("text", ["1 +", "(1", "foo(1)", "exponential(1)", "1 2", "(" * 500 + "1" + ")" * 500, "$"])
def test_a_malformed_formula_is_refused(text):
    with pytest.raises(cutset.CutsetError):
        read_formula(text)


def test_a_tiny_rate_keeps_its_digits():
    assert Evaluator({}, 1.0).probability(laws.RATE.build(1e-20)) == 1e-20


@pytest.mark.parametrize("law", laws.LAWS)
def test_each_law_and_unit_is_recognised_again(law):
    values = tuple(laws.with_unit(2.0, laws.FIT) if field.is_rate else 1.0 for field in law.fields)
    assert laws.recognise(read_formula(write_formula(law.build(*values)))) == (law, values)


@pytest.mark.parametrize(
    ("formula", "severity", "cause"),
    [
        (("or", "a", "nobody"), "error", "not in the database"),
        (("or", "a", Symbol(Kind.BASIC)), "error", "has no ID"),
        (("or", "a", Symbol(Kind.INTERMEDIATE, "X")), "error", "has no child"),
        (("or", "a", ">Nowhere"), "error", "Nowhere, which is not defined"),
        (("or", "a", ">Main"), "error", "loop: Main -> Main"),
        (("inhibit", "a"), "error", "one input and one condition"),
        ((3, "a", "a"), "error", "needs 3 failed inputs"),
        (("or",), "error", "no inputs"),
        (("or", "a", "negative"), "error", "failure rate is -1, but must be 0 or more"),
        (("or", "a", "circular"), "error", "defined by itself"),
        (("or", "a", "blank"), "warning", "no probability"),
        (("or", "a"), "warning", "only one input"),
    ],
)
def test_validation_names_each_fault(formula, severity, cause):
    document = build(formula, a=0.1, blank=None, negative="exponential(-1, t)", circular="q")
    document.parameters["q"] = Parameter("q", call("mul", 2.0, Reference("q")))
    result = cutset.validate(document)
    (finding,) = result.findings
    assert finding.severity == severity and cause in finding.message and result.valid == (severity == "warning")
