import pytest
from pytest import approx

import cutset
from cutset.model.records import CauseGroup, FactorModel
from cutset.model.symbols import CLASSIC_GATES, Kind
from trees import Truth, build, contents, generate

TREE = "pump.ped\nS NULL 0\n9 Two\nlines\nM TOP 1 \n{length} {text}\nO G1 2 \nB A 0 \nB B 0 \n"
RECORDS = "A;;B\0;{text};1.000000e-001;\0;\nB;;B\0;second;2.000000e-001;\0;\n"
TEXTS = {
    "cp1252": "Überdruckventil öffnet nicht, Störung der Kühlung",
    "cp1251": "Отказ насоса системы охлаждения при пуске двигателя",
    "cp1253": "Η αντλία ψύξης δεν ξεκινά όταν χαθεί το ρεύμα",
    "cp1250": "Zawór bezpieczeństwa nie otwiera się, błąd łącznika",
    "cp1256": "تعطل مضخة التبريد عند انقطاع التيار الكهربائي",
    "cp932": "冷却ポンプが起動しないため停止する",
    "gb18030": "冷却水泵不能启动导致系统停止运行",
}


def pump(folder, text="No flow", encoding="utf-8", *, length=None, change=str, records=RECORDS):
    length = len(text.encode("utf-8" if encoding.startswith("utf") else encoding)) if length is None else length
    for name, content in (("pump.fta", TREE), ("pump.ped", records)):
        (folder / name).write_bytes(change(content.format(text=text, length=length)).encode(encoding))
    return cutset.load(folder / "pump.fta")


def texts(document):
    (top,) = document.trees
    return document.trees[top].note, document.symbols[top].text, document.records["A"].description


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "change",
    [
        str,
        str.rstrip,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" \n", "\n\n").replace(";\n", ";\n\n"),
        lambda text: text.replace("00000e", "E").replace("1.0", "1,0"),
        lambda text: text.replace("\0", ""),
        lambda text: text.replace("O G1", "o G1").replace(";B", ";b").replace("pump.ped", "D:\\Old\\PUMP.PED"),
    ],
)
def test_a_file_means_the_same_however_it_was_saved(tmp_path, encoding, change):
    document = pump(tmp_path, "Überdruck; a", encoding, change=change)
    assert texts(document) == ("Two\nlines", "Überdruck; a", "Überdruck; a")
    assert cutset.probability(document).probability == approx(0.28)


@pytest.mark.parametrize("page", TEXTS)
def test_a_code_page_is_guessed_and_reported_and_can_be_chosen(tmp_path, page):
    document = pump(tmp_path, TEXTS[page], page)
    assert texts(document)[1:] == (TEXTS[page],) * 2 and page in document.warnings[0]
    chosen = cutset.load(tmp_path / "pump.fta", encoding="latin-1")
    assert texts(chosen)[1] == TEXTS[page].encode(page).decode("latin-1") and not chosen.warnings


def test_a_length_may_count_characters_and_a_text_may_look_like_a_symbol(tmp_path):
    assert texts(pump(tmp_path, "冷却水泵不能启动", length=8))[1] == "冷却水泵不能启动"
    assert texts(pump(tmp_path, "see\nB X 0", records=RECORDS.replace("{text}", "x")))[1] == "see\nB X 0"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace("B B 0 \n", ""), "pump.fta, line 8: Expected a symbol.*file ends"),
        (lambda text: text.replace("O G1 2", "O G1 1"), "pump.fta, line 9: Expected the end"),
        (lambda text: text.replace("B A 0", "A A 0"), "pump.fta, line 8: A gate cannot hold a gate"),
        (lambda text: text.replace("2.000000e-001", "NaN"), "pump.ped, line 2: The value of B"),
        (lambda text: text.removesuffix("e-001;\0;\n"), "pump.ped, line 2: The record is cut short"),
    ],
)
def test_damage_is_named_with_its_line(tmp_path, change, message):
    with pytest.raises(cutset.CutsetError, match=message):
        cutset.probability(pump(tmp_path, change=change))


def test_the_records_type_holds_over_the_letter(tmp_path):
    document = pump(tmp_path, records="A;;C ;wet;0.5; ;\nB;;U ;second;0.2;L;\n")
    assert (
        cutset.probability(document).probability == approx(0.5 * 0.18126924692)
        and "as its record says" in document.warnings[0]
    )


def test_a_missing_database_or_transfer_still_opens(tmp_path):
    document = pump(tmp_path, change=lambda text: text.replace("pump.ped", "gone.ped").replace("B B 0", "I lost.fta 0"))
    assert [path.name for path in document.provenance.missing] == ["gone.ped", "lost.fta"]
    assert "lost.fta" in cutset.validate(document).findings[1].message


def test_the_awkward_cases(shared):
    def case(name):
        return cutset.load(shared / "cases" / name)

    def outcome(document):
        return {one.events for one in cutset.minimal_cut_sets(document).cut_sets}, cutset.probability(
            document
        ).probability

    greek = case("windows-greek/pump.fta")
    assert (
        outcome(greek)[1] == approx(0.28)
        and "βαλβίδα" in greek.records["A"].description
        and "cp1253" in greek.warnings[0]
    )
    assert outcome(case("generator/tree.fta")) == ({("A",)}, approx(0.1))
    assert outcome(case("conditions/tree.fta")) == ({("A", "WET"), ("B", "WET")}, approx(0.13))
    assert outcome(case("xfta-root/tree.xml"))[1] == 1.0
    assert cutset.probability(case("xfta-root/tree.xml"), time=1).probability == approx(0.263142322)
    with pytest.raises(cutset.CutsetError, match=r"tree.fta, line 4: Expected a symbol"):
        case("no-tree/tree.fta")
    with pytest.raises(cutset.CutsetError, match=r"A is 0.1 .* but 0.3"):
        outcome(case("conflict/tree.fta"))
    assert "a -> b -> a" in cutset.validate(case("loop/a.fta")).findings[0].message


def test_openftas_examples_survive_a_round_trip(shared, tmp_path):
    for number, source in enumerate(sorted((shared / "data/openfta").rglob("*.fta"))):
        (folder := tmp_path / str(number)).mkdir()
        assert cutset.save(document := cutset.load(source), folder / source.name) == []
        assert contents(cutset.load(folder / source.name)) == contents(document)


def test_generated_trees_keep_their_logic(tmp_path):
    for seed in range(60):
        document = generate(seed, gates=[kind for kind in CLASSIC_GATES if kind is not Kind.NOT] + [Kind.VOTING] * 3)
        cutset.save(document, tmp_path / f"tree{seed}.fta")
        again, truth = cutset.load(tmp_path / f"tree{seed}.fta"), Truth(document)
        assert cutset.probability(again).probability == approx(truth.probability()), seed
        assert {one.events for one in cutset.minimal_cut_sets(again).cut_sets} == truth.cut_sets(), seed


def test_what_openfta_cannot_hold_is_listed_and_the_numbers_stay(tmp_path):
    names = [f"A very long name {number}" for number in range(12)] + ["NULL", "A_very_long_n"]
    values = {name: {"model": "weibull(90, 2, 0, t)", "description": "α; β", "tags": ("x",)} for name in names}
    document = build((4, *names), values, time=50)
    document.groups["g"] = CauseGroup("g", FactorModel.GREEK_LETTERS, tuple(names[:3]), (0.1, 0.3))
    losses = "\n".join(cutset.save(document, tmp_path / "out.fta"))
    again = cutset.load(tmp_path / "out.fta", encoding="cp1253")
    assert cutset.probability(again).probability == approx(cutset.probability(document).probability, rel=1e-12)
    assert all(len(name) <= 13 and " " not in name for name in again.records) and len(again.records) == 18
    assert all(
        word in losses for word in ("Voting", "common-cause", "Tags", "became", "Semicolons", "cp1253", "failure model")
    )


def test_negation_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(cutset.CutsetError, match="logic would change"):
        cutset.save(build(("not", "a"), a=0.1), tmp_path / "out.fta")
    assert not list(tmp_path.iterdir())


def test_an_export_spares_its_source_and_its_neighbours(tmp_path):
    with pytest.raises(cutset.CutsetError, match="never overwritten"):
        cutset.save(pump(tmp_path), tmp_path / "pump.fta")
    (tmp_path / "out.ped").write_text("someone's")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for _ in range(2):
        cutset.save(build(("or", "a", ">pump"), a=0.5, trees={"pump": "a"}), tmp_path / "out.fta")
    assert {path: path.read_bytes() for path in before} == before and len(list(tmp_path.iterdir())) == 6
    assert cutset.probability(cutset.load(tmp_path / "out.fta")).probability == 0.5
