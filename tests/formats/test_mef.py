import shutil
import subprocess

import pytest
from lxml import etree
from pytest import approx

import cutset
from cutset.model.records import CauseGroup, FactorModel
from cutset.model.symbols import Kind
from trees import Truth, build, contents, generate

EVENTS = "".join(
    f'<define-basic-event name="{name}"><float value="{p}"/></define-basic-event>'
    for name, p in zip("abc", (0.1, 0.2, 0.3), strict=True)
)
A, B, C = (f'<event name="{name}"/>' for name in "abc")
SCOPED = """<opsa-mef name="Plant"><label>Whole</label>
<define-fault-tree name="F"><label>Cooling</label>
 <attributes><attribute name="owner" value="ops"/></attributes>
 <define-gate name="top"><label>No &lt;flow&gt;</label>
  <or><gate name="C.g"/><gate name="g"/><house-event name="off"/></or></define-gate>
 <define-gate name="g"><and><basic-event name="x"/><event name="F.C.x"/></and></define-gate>
 <define-component name="C" role="private">
  <define-gate name="g"><and><basic-event name="x"/><basic-event name="y"/></and></define-gate>
  <define-basic-event name="x"><attributes><attribute name="zone" value="3" type="int"/></attributes>
   <parameter name="q"/></define-basic-event>
  <define-basic-event name="y" role="public"><float value="0.5"/></define-basic-event>
  <define-parameter name="q" unit="float"><mul><float value="0.1"/><int value="2"/></mul></define-parameter>
 </define-component>
</define-fault-tree>
<model-data><define-basic-event name="x"><float value="0.9"/></define-basic-event>
<define-house-event name="off"/></model-data>
</opsa-mef>"""


def model(folder, body, data=EVENTS, name="model.xml"):
    (folder / name).write_text(f"<opsa-mef>\n{body}\n<model-data>{data}</model-data></opsa-mef>")
    return cutset.load(folder / name)


def gate(formula, name="top"):
    return f'<define-gate name="{name}">{formula}</define-gate>'


@pytest.fixture
def scram():
    """SCRAM's probability for each top of a file."""
    if not shutil.which("scram"):
        pytest.skip("SCRAM is not installed")

    def run(path, *options):
        done = subprocess.run(
            ["scram", "--bdd", "--probability", "1", "--ccf", "1", *options, path], capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()
        return {
            one.get("name"): float(one.get("probability"))
            for one in etree.fromstring(done.stdout).iter("sum-of-products")
        }

    return run


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"<xor>{A}{B}{C}</xor>", 0.398 + 0.006),
        (f"<iff>{A}{B}</iff>", 0.74),
        (f"<imply>{A}{B}</imply>", 0.92),
        (f"<nand>{A}{B}</nand>", 0.98),
        (f"<nor>{A}{B}</nor>", 0.72),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', 0.49),
        (f'<atleast min="2">{A}{A}{B}</atleast>', 0.1),
        (f'<and>{A}<not><or>{B}<constant value="false"/></or></not></and>', 0.08),
        (A, 0.1),
    ],
)
def test_each_connective(tmp_path, formula, expected):
    assert cutset.probability(model(tmp_path, gate(formula))).probability == approx(expected)


def test_scopes_labels_and_attributes_are_kept_and_written_back(tmp_path, scram):
    (tmp_path / "in.xml").write_text(SCOPED)
    document = cutset.load(tmp_path / "in.xml")
    assert cutset.probability(document).probability == approx(0.2 * 0.95)
    assert [cutset.probability(document, top=name).probability for name in ("F.C.g", "F.g", "F")] == approx(
        [0.1, 0.18, 0.19]
    )
    cutset.save(document, tmp_path / "between.ftree")
    assert cutset.save(cutset.load(tmp_path / "between.ftree"), tmp_path / "out.xml") == []
    assert contents(cutset.load(tmp_path / "out.xml")) == contents(document)
    assert scram(tmp_path / "out.xml") == {"top": approx(0.19)}
    with pytest.raises(cutset.CutsetError, match="never overwritten"):
        cutset.save(document, tmp_path / "in.xml")


def test_generated_trees_mean_the_same_to_us_and_to_scram(tmp_path, scram):
    for seed in range(60):
        expected = Truth(document := generate(seed)).probability()
        cutset.save(document, path := tmp_path / "out.xml")
        assert cutset.probability(cutset.load(path), top="Main").probability == approx(expected), seed
        assert scram(path)[document.symbols[document.tree_keys["Main"]].id] == approx(expected, rel=1e-5, abs=1e-12), (
            seed
        )


@pytest.mark.parametrize(
    "law",
    [
        "glm(0.01, per_year(2), 1 / 8, t)",
        "weibull(2000, 1.5, 10, t)",
        "cold_standby(fit(3000), 3, t)",
        "cold_standby(lognormal(0.01, 3), 2, t)",
        "periodic_test(1e-3, 120, 100, t)",
        "periodic_test(1e-3, 0.05, 120, 100, t)",
        "periodic_test(1e-3, 2e-3, 0.05, 120, 100, 0.01, 10, 1, 0.9, 0.02, t)",
        "periodic_test(1e-3, 2e-3, 0.05, 120, 100, 0.01, 10, 0, 0.9, 0.02, t)",
        "switch(lt(t, 10), 0.5, gt(t, 200), mean(0.1, 0.2), beta(2, 5)) * uniform(0.2, 0.4)",
    ],
)
@pytest.mark.parametrize("time", [105, 400, 8760])
def test_failure_laws_give_scrams_numbers(tmp_path, scram, law, time):
    cutset.save(document := build("a", a=law, time=time), tmp_path / "out.xml")
    ours = cutset.probability(document).probability
    assert cutset.probability(cutset.load(tmp_path / "out.xml"), time=time).probability == approx(
        ours, rel=1e-12, abs=0
    )
    assert scram(tmp_path / "out.xml", "--mission-time", str(time))["TOP"] == approx(ours, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("kind", "factors"),
    [
        (FactorModel.BETA, (0.1,)),
        (FactorModel.GREEK_LETTERS, (0.1, 0.3)),
        (FactorModel.ALPHA, (0.9, 0.07, 0.03)),
        (FactorModel.PHI, (0.9, 0.07, 0.03)),
    ],
)
def test_common_cause_groups_give_scrams_numbers(tmp_path, scram, kind, factors):
    document = build((2, *"abc"), dict.fromkeys("abc", 0.01))
    document.groups["g"] = CauseGroup("g", kind, ("a", "b", "c"), factors)
    cutset.save(document, tmp_path / "out.xml")
    assert cutset.load(tmp_path / "out.xml").groups["g"][:4] == document.groups["g"][:4]
    assert scram(tmp_path / "out.xml")["E1"] == approx(cutset.probability(document).probability, rel=1e-5)


def test_our_own_fields_and_awkward_names_travel(tmp_path, scram):
    fields = {
        "model": 0.1,
        "kind": Kind.UNDEVELOPED,
        "dormant": True,
        "tags": ("room",),
        "cost": 5.0,
        "flags": (("x", False),),
    }
    document = build(("or", "a", "1 a.b", "1_a_b", "پمپ--"), {"a": fields, "1 a.b": 0.2, "1_a_b": 0.3, "پمپ--": 0.4})
    assert len(cutset.save(document, tmp_path / "out.xml")) == 3
    assert cutset.load(tmp_path / "out.xml").records["a"]._replace(origin=None) == document.records["a"]
    assert scram(tmp_path / "out.xml")["E1"] == approx(1 - 0.9 * 0.8 * 0.7 * 0.6)


def test_a_shared_gate_becomes_one_tree_behind_transfers(tmp_path):
    use = '<gate name="shared"/>'
    document = model(
        tmp_path, gate(f"<and><or>{A}{use}</or><or>{B}{use}</or></and>") + gate(f"<or>{C}{A}</or>", "shared")
    )
    assert list(document.tree_keys) == ["top", "shared"] and len(document.uses("c")) == 1


def test_what_is_not_modelled_is_named_and_spoils_only_its_own_trees(tmp_path):
    extern = '<define-basic-event name="x"><extern-function name="f"/></define-basic-event>'
    document = model(
        tmp_path,
        '<define-event-tree name="ET"/><define-substitution name="S"/><define-extern-library name="L" path="lib"/>'
        + gate(A) + gate('<gate name="nobody"/>', "broken") + gate('<event name="x"/>', "outside"),
        EVENTS + extern,
    )  # fmt: skip
    assert [warning.split(": ")[1] for warning in document.warnings] == [
        "event tree ET.",
        "substitution S.",
        "extern library L.",
    ]
    assert cutset.probability(document, top="top").probability == 0.1
    for top, cause in (("broken", "nobody, which is not defined"), ("outside", "external function")):
        with pytest.raises(cutset.CutsetError, match=cause):
            cutset.probability(document, top=top)


def test_a_model_may_be_spread_over_files(tmp_path):
    (tmp_path / "Data.xml").write_text(
        f'<opsa-mef><include file="model.xml"/><model-data>{EVENTS}</model-data></opsa-mef>'
    )
    assert cutset.probability(model(tmp_path, '<include file="data.XML"/>' + gate(B), "")).probability == 0.2
    model(tmp_path, gate(C), "", "trees.xml")
    (tmp_path / "Data.xml").write_text(f"<opsa-mef><model-data>{EVENTS}</model-data></opsa-mef>")
    assert cutset.probability(cutset.load(tmp_path / "Data.xml", tmp_path / "trees.xml")).probability == 0.3


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (gate("<or>"), "line 2: The XML is damaged"),
        (gate("<maybe/>"), "line 2: Expected a connective"),
        (gate(f"<atleast>{A}</atleast>"), "line 2: <atleast> needs the attribute 'min'"),
        (gate(A) + "\n" + gate(B), r"line 3: The gate top is also defined, differently, in model.xml \(line 2\)"),
        ('<define-basic-event name="x"><float value="NaN"/></define-basic-event>', "line 2: 'NaN' is not a number"),
        ("<define-gaet/>", "line 2: <define-gaet> is not an Open-PSA definition"),
        ('<include file="none.xml"/>', "line 2: The included file none.xml was not found"),
        (gate("<not>" * 3000 + A + "</not>" * 3000), "line 2: .*depth"),
    ],
    ids=range(8),
)
def test_mistakes_are_named_with_their_line(tmp_path, body, message):
    with pytest.raises(cutset.CutsetError, match=f"model.xml, {message}"):
        model(tmp_path, body)


def test_entities_are_refused(tmp_path):
    (tmp_path / "m.xml").write_text('<!DOCTYPE x [\n<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><opsa-mef>&b;</opsa-mef>')
    with pytest.raises(cutset.CutsetError, match="line 2: XML entities are not expanded"):
        cutset.load(tmp_path / "m.xml")


def test_real_models_come_back_the_same_and_satisfy_scram(shared, tmp_path, scram):
    for name in (
        "small/three_motor",
        "small/HIPPS",
        "small/BSCU",
        "small/SmallTree",
        "small/common_cause",
        "plant/SGTL-S",
    ):
        document = cutset.load(shared / f"data/mef/{name}.xml")
        cutset.save(document, tmp_path / "out.xml")
        again = cutset.load(tmp_path / "out.xml")
        assert again.rows() == document.rows() and set(again.tree_keys) == set(document.tree_keys)
        for top, theirs in scram(tmp_path / "out.xml", "-l", "1").items():
            assert cutset.probability(document, top=top).probability == approx(theirs, rel=1e-5)


@pytest.mark.parametrize("name", ["three_motor", "HIPPS", "BSCU"])
def test_importance_and_mean_unavailability_are_scrams(shared, scram, name):
    path = shared / f"data/mef/small/{name}.xml"
    options = ["--importance", "1", "--sil", "1", "--time-step", "0.25"]
    report = etree.fromstring(subprocess.check_output(["scram", "--bdd", *options, path]))
    document = cutset.load(path)
    ours = cutset.probability(document, importance=True).events
    compared = report.findall(".//importance/basic-event")
    assert compared
    for event in compared:
        theirs = [float(event.get(measure)) for measure in ("probability", "MIF", "CIF", "DIF", "RAW", "RRW")]
        assert list(ours[event.get("name")]) == approx(theirs, rel=1e-4)
    mean = float(report.find(".//safety-integrity-levels").get("PFD-avg"))
    assert cutset.over_time(document).pfd_avg == approx(mean, rel=1e-3)
