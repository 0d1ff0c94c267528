import datetime

import openpyxl
import pytest
from pytest import approx

import cutset
from cutset.model.symbols import Kind
from trees import build


@pytest.fixture
def document(tmp_path):
    cutset.save(
        build(("or", "A", "B"), A={"model": 0.9, "description": "kept", "tags": ("x",)}), tmp_path / "tree.ftree"
    )
    return tmp_path / "tree.ftree"


def top(document):
    return cutset.probability(cutset.load(document)).probability


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "ID,Probability\nA,0.1\nB,0.2",
        "Données, révision 3\r\n\r\nPROB;Remarque;Event ID\r\n0,1;é;A\r\n;;\r\n2E-1;;B\r\n",
        "sep=|\nname|q\nA|10%\nB|20 %\n",
        'Event\tProbability (%)\nA\t10\nEvent\tProbability (%)\n"B"\t20\n',
        'id, value\n A , "0,1"\nB, .2\n',
        "ID;Probability;Failure rate (per year)\nA;0.1;\nB;;1954.7375094\n",
        "ID;Value;Constant failure rate\nA;0.1;no\nB;0.2231435513;yes\n",
    ],
)
def test_tables_as_people_save_them(command, document, tmp_path, text, encoding):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    outcome = command("events", "import", document, tmp_path / "t.csv")
    assert outcome.status == 0 and "1 added, 1 changed" in outcome.out
    assert top(document) == approx(0.28) and cutset.load(document).records["A"].description == "kept"


def test_bad_rows_are_listed_and_nothing_is_imported(command, document, tmp_path):
    (tmp_path / "t.csv").write_text(
        "Title\nID,P,Type\nA,0.1\nB,1.5\n\nC,abc\n,0.1\nA,0.2\nD,0,1,b\nE,0.1,odd\nF,-1\nTotal,0.3\n"
    )
    before = document.with_suffix(".pedb").read_bytes()
    outcome = command("events", "import", document, tmp_path / "t.csv", "--json")
    assert outcome.status == 1 and [bad["row"] for bad in outcome.json["bad_rows"]] == [4, 6, 7, 8, 9, 10, 11, 12]
    assert "row 4: Event B: the probability is 1.5, but must be from 0 to 1" in outcome.err
    assert document.with_suffix(".pedb").read_bytes() == before


def test_a_dry_run_only_shows_the_changes(command, document, tmp_path):
    (tmp_path / "t.csv").write_text("ID,P\nA,0.1\n")
    assert "Probability: 0.9 → 0.1" in command("events", "import", document, tmp_path / "t.csv", "--dry-run").out
    assert cutset.load(document).records["A"].model == 0.9


def test_a_workbook_with_a_cover_sheet_percentages_and_unusable_cells(command, document, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Failure data"])
    sheet = book.create_sheet()
    for row in (["Plant 4"], [], [None, "Probability (%)", "ID"], [None, 0.1, "A"], [None, 20, "B"], [None, 5, 17]):
        sheet.append(row)
    sheet["B4"].number_format = "0%"
    book.save(tmp_path / "t.xlsx")
    assert command("events", "import", document, tmp_path / "t.xlsx", "--json").json["added"] == ["B", "17"]
    assert top(document) == approx(0.28)
    for value in ("=1/3", "#DIV/0!", datetime.date(2020, 1, 2)):
        sheet.append([None, value, "X"])
    book.save(tmp_path / "t.xlsx")
    assert [
        bad["row"] for bad in command("events", "import", document, tmp_path / "t.xlsx", "--json").json["bad_rows"]
    ] == [7, 8, 9]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_comes_back_unchanged_and_runs_no_formula(command, tmp_path, ending):
    texts = ["=1+1", "+x", "-3", "@a", "'=quoted", "'plain", 'a,"b";\nc', "پمپ 泵", "_x000A_", "#N/A", "bell\a"]
    values = {f"={number}": {"description": text, "model": 0.1 + 0.2} for number, text in enumerate(texts)}
    values["007"] = {
        "kind": Kind.CONDITION,
        "dormant": True,
        "model": "exponential(1e-9, t)",
        "tags": ("a b", "c"),
        "cost": 1234.5,
    }
    values["w"] = {"model": "weibull(9, 2, 0, t)", "flags": (("possible", False), ("insider", True)), "group": "=g"}
    cutset.save(source := build("w", values), tmp_path / "source.ftree")
    cutset.save(build("w"), tmp_path / "empty.ftree")
    assert command("events", "export", tmp_path / "source.ftree", table := tmp_path / f"t.{ending}").status == 0
    if ending == "xlsx":
        assert not any(cell.data_type == "f" for row in openpyxl.load_workbook(table).active for cell in row)
    else:
        assert "\n'=0,basic,'=1+1," in table.read_text(encoding="utf-8-sig")
    assert command("events", "import", tmp_path / "empty.ftree", table).status == 0
    assert cutset.load(tmp_path / "empty.ftree").records == source.records
