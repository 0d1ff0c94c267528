"""Published results, to the digits that were published."""

import pytest
from pytest import approx

import cutset
from trees import build

THREE_MOTOR = "Three Motor Example (Motor 2 Only)/Three Motor Example (Motor 2 Only).fta"


def test_three_events(shared):
    document = cutset.load(shared / "data/openfta/transTest/transTest.fta")
    result, validation = cutset.probability(document, terms=1), cutset.validate(document)
    assert result.probability == approx(2.4e-5) and result.series.count == 1
    assert result.series.contributions == approx(dict.fromkeys("abc", 2.4e-5))
    assert cutset.monte_carlo(document).any_failure == approx(8.742400e-2)
    assert validation.valid and [finding.severity for finding in validation.findings] == ["warning"] * 4


def test_auction_service(examples):
    document = cutset.load(examples / "auction-service.ftree")
    result, simulated = cutset.probability(document, terms=20), cutset.monte_carlo(document)
    assert len(result.terms) == 8 and result.terms[:3] == approx((8.0e-4, -2.8e-7, 5.6e-11), rel=1e-9, abs=0)
    assert result.probability == approx(7.997201e-4, rel=1e-7)
    assert [round(100 * value / result.probability, 2) for value in result.series.contributions.values()] == [12.5] * 8
    assert simulated.failures == simulated.trials == 10_000


def test_auction_service_with_a_spare(examples):
    document = cutset.load(examples / "auction-service-with-spare.ftree")
    result = cutset.probability(document, terms=3)
    assert cutset.minimal_cut_sets(document).by_order == {1: 6, 2: 4}
    assert result.terms == approx((6.000400e-4, -1.500279e-7, 2.000883e-11), rel=3e-6, abs=0)
    assert result.probability == approx(5.998900e-4, rel=1e-7)
    assert round(100 * result.series.contributions["SEL"] / result.probability, 2) == 16.67
    assert result.series.contributions["REG1"] == approx(2.0e-8)
    assert cutset.monte_carlo(document).any_failure == approx(9.995501e-4, rel=1e-7)


@pytest.mark.parametrize(
    ("file", "events", "cut_sets", "probability"),
    [
        (THREE_MOTOR, 18, 54, 2.720243272e-03),
        ("lift/lift.fta", 14, 12, 1.199993400e-05),
        ("theatre/theatre.fta", 3, 2, 2.064337811e-03),
        ("three_levels/top.fta", 2, 2, 0.28),
        ("transTest/transTest2.fta", 3, 1, 2.4e-05),
    ],
)
def test_openfta_examples(shared, file, events, cut_sets, probability):
    document = cutset.load(shared / "data/openfta" / file)
    result = cutset.probability(document)
    assert (result.primary_events, cutset.minimal_cut_sets(document).count) == (events, cut_sets)
    assert result.probability == approx(probability, rel=1e-9) and not document.warnings


def test_three_motor_in_detail(shared):
    document = cutset.load(shared / "data/openfta" / THREE_MOTOR)
    result = cutset.probability(document, terms=3)
    assert cutset.minimal_cut_sets(document).by_order == {2: 7, 3: 3, 4: 2, 5: 26, 7: 16}
    assert result.terms == approx((2.824405e-3, -1.072849e-4, 3.382002e-6), rel=5e-6)
    assert [result.series.contributions[name] for name in ("K5", "T2")] == approx([2.000320e-3, 8.240832e-4], rel=1e-6)
    assert cutset.monte_carlo(document).any_failure == approx(3.048647e-1, rel=1e-6)


def test_cut_and_path_sets_need_no_probabilities():
    document = build(("or", "1", ("and", ("or", "2", "3"), ("or", "4", "5", "6"))))
    assert cutset.minimal_cut_sets(document).count == 7
    assert [one.events for one in cutset.path_sets(document).path_sets] == [("1", "2", "3"), ("1", "4", "5", "6")]


def test_multiprocessor(examples):
    document = cutset.load(examples / "multiprocessor.ftree")
    result = cutset.probability(document, importance=True)
    causes = cutset.diagnose(document).events
    assert cutset.minimal_cut_sets(document).count == 10 and result.probability == approx(1.173109487e-3, rel=1e-9)
    p1 = result.events["P1"]
    assert (p1.birnbaum, p1.fussell_vesely, p1.raw, p1.rrw) == approx(
        (0.01281215, 0.1092153, 11.81232, 1.122606), rel=1e-6
    )
    assert [round(causes[name].posterior, 6) for name in ("N", "P1", "M3", "D11")] == [
        0.852435,
        0.118123,
        0.034736,
        0.075744,
    ]
    assert next(iter(causes)) == "N"


def test_network():
    values = {"direct": 0.1} | {f"l{i}": 0.05 for i in range(5)} | {f"n{i}": 0.001 for i in range(3)}
    document = build(("and", "direct", ("or", "l0", "l1", "l2", "n0", "n1"), ("or", "l3", "l4", "n2")), values)
    assert cutset.probability(document).probability == approx(1.420330788e-3, rel=1e-9)


@pytest.mark.parametrize(
    ("files", "cut_sets", "probability"),
    [
        ("HIPPS", 9, 0.00162091),
        ("BSCU", 10, 0.112409),
        ("SmallTree", 2, 0.0267768),
        ("three_motor", 12, 0.0211538),
        ("common_cause", 6, 0.0622587),
        ("chinese chinese-basic-events", 392, 0.00456932),
    ],
)
def test_small_open_psa_models(shared, files, cut_sets, probability):
    document = cutset.load(*(shared / f"data/mef/small/{name}.xml" for name in files.split()))
    assert cutset.minimal_cut_sets(document).count == cut_sets
    assert cutset.probability(document).probability == approx(probability, rel=5e-6)


def test_mean_unavailability_of_hipps(shared):
    assert cutset.over_time(cutset.load(shared / "data/mef/small/HIPPS.xml")).pfd_avg == approx(0.01237, rel=0.01)


@pytest.mark.parametrize(("name", "mean", "deviation"), [("BSCU", 0.115, 0.181), ("SmallTree", 0.0250, 0.0214)])
def test_uncertainty_of_small_models(shared, name, mean, deviation):
    result = cutset.uncertainty(cutset.load(shared / f"data/mef/small/{name}.xml"), samples=100_000)
    assert (result.mean, result.std_dev) == approx((mean, deviation), rel=0.03)
