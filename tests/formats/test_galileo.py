import math

import pytest
from pytest import approx

import cutset

TREE = """TOPLEVEL "The top"; // the system
"The top" 2of3 "a" b "G"; /* a comment;
of two lines */ "G" AND "a" "c";
"a" prob=0,5; b lambda = 0.25 dorm=0; "c" lambda=1 repair=1;
"spare part" or a b;
"""


def read(folder, text):
    (folder / "tree.dft").write_text(text)
    return cutset.load(folder / "tree.dft")


def test_a_static_tree_is_analysed_at_its_declared_top(tmp_path):
    expected = 0.5 * (1 - math.exp(-0.25) * (1 + math.exp(-2)) / 2)
    assert cutset.probability(read(tmp_path, TREE)).probability == approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("AND", "pand", "line 3: G is a PAND gate, which is dynamic"),
        ("AND", "wsp", "line 3: G is a WSP gate"),
        ("2of3", "2of4", "line 2: .*has 3 inputs"),
        ("dorm=0", "cov=0.5", "line 4: The attribute cov"),
        ("0,5;", "0,5", "line 4: Expected attributes"),
        ("a b;", "a b", "line 5: .*cut short"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(tmp_path, old, new, message):
    with pytest.raises(cutset.CutsetError, match=message):
        read(tmp_path, TREE.replace(old, new))


def test_real_files(shared):
    folder = shared / "data/galileo"
    assert cutset.probability(cutset.load(folder / "be.dft")).probability == approx(1 - math.exp(-0.5))
    assert cutset.minimal_cut_sets(cutset.load(folder / "Aircraft(FT4).dft")).by_order == {2: 54, 4: 12}
    assert cutset.validate(cutset.load(folder / "Chlorine_release(FT8).dft")).valid
    with pytest.raises(cutset.CutsetError, match=r"line 10: '_3.7e-04' is not a number"):
        cutset.load(folder / "AssessingtheRisks2.dft")
