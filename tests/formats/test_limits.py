import zipfile

import pytest

import cutset
from cutset.formats import spreadsheets
from cutset.model import document as documents
from cutset.model.document import Provenance
from cutset.model.limits import MAX_FILE_BYTES
from cutset.model.records import CauseGroup, FactorModel
from trees import build


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.xml").open("wb") as stream:
        stream.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(cutset.CutsetError, match=r"huge.xml: .*limit of 256 MB"):
        cutset.load(tmp_path / "huge.xml")


def test_a_workbook_is_measured_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheets, "MAX_FILE_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 20_000)
    with pytest.raises(cutset.CutsetError, match="unpacks to more"):
        spreadsheets.grids_in_file(tmp_path / "t.xlsx", Provenance())


def test_too_many_symbols_are_refused(examples, monkeypatch):
    monkeypatch.setattr(documents, "MAX_SYMBOLS", 20)
    with pytest.raises(cutset.CutsetError, match="at most 20 symbols"):
        cutset.load(examples / "multiprocessor.ftree")


@pytest.mark.parametrize(
    ("start", "end", "cause"),
    [
        ('<define-component name="c">', "</define-component>", "Components nest"),
        ("<neg>", "</neg>", "expression nests"),
    ],
)
def test_deep_nesting_is_refused(tmp_path, start, end, cause):
    is_expression = start == "<neg>"
    nested = start * 500 + '<float value="1"/>' * is_expression + end * 500
    outer = "define-parameter" if is_expression else "define-fault-tree"
    (tmp_path / "deep.xml").write_text(f'<opsa-mef><{outer} name="x">{nested}</{outer}></opsa-mef>')
    with pytest.raises(cutset.CutsetError, match=f"line 1: .*{cause}"):
        cutset.load(tmp_path / "deep.xml")


def test_a_group_with_too_many_causes_is_refused_before_they_are_made():
    names = tuple(f"e{number}" for number in range(40))
    document = build(("and", *names), dict.fromkeys(names, 0.1))
    document.groups["g"] = CauseGroup("g", FactorModel.GREEK_LETTERS, names, (0.1,) * 39)
    with pytest.raises(cutset.CutsetError, match=r"40 members.*at most 12"):
        cutset.probability(document)
    document.groups["g"] = CauseGroup("g", FactorModel.BETA, names, (0.1,))
    assert cutset.probability(document).probability == pytest.approx(0.01)
