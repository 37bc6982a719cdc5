import pytest

import planner
from benchmarks import irp
from planner.model.result import judge
from tests.cases import trip

# Made up. The first customer's holding cost is below the depot's, and the second's above.
TEXT = """3\t2\t50\t1
0\t0.0\t0.0\t100\t30\t0.30
1\t3.0\t4.0\t10\t40\t0\t10\t0.20
2\t3.0\t10.6\t25\t45\t5\t20\t0.50
"""


def test_a_plans_cost_plus_the_constant_is_its_cost_in_the_challenge():
    instance = irp.read_instance(TEXT)
    result = judge(irp.as_case(instance), (trip(2, "Truck", ("S1", "P1", 15), ("S2", "P2", 20)),))
    route = 5 + 7 + 11
    evening_stocks = 0.3 * (130 + 125) + 0.2 * (0 + 5) + 0.5 * (5 + 5)
    assert result.problems == ()
    assert result.cost + irp.constant(instance) == pytest.approx(route + evening_stocks)


@pytest.mark.parametrize(("units", "is_valid"), [(19, False), (20, True), (40, True), (41, False)])
def test_a_customer_stays_between_its_limits(units, is_valid):
    plan = (trip(2, "Truck", ("S1", "P1", 10), ("S2", "P2", units)),)
    case = irp.as_case(irp.read_instance(TEXT.replace("\t50\t", "\t90\t")))
    assert (judge(case, plan).status == "valid") == is_valid


def test_the_workbook_opens_as_the_case(tmp_path, capsys):
    (tmp_path / "tiny.dat").write_text(TEXT)
    irp.main([str(tmp_path), str(tmp_path / "tiny.dat")])
    assert planner.read_case(tmp_path / "irp-tiny.xlsx") == irp.as_case(irp.read_instance(TEXT))
    assert "irp-tiny," in capsys.readouterr().out


@pytest.mark.parametrize("text", ["", TEXT.replace("\t0.50", ""), TEXT.replace("3\t2", "4\t2"), "a b c d"])
def test_another_kind_of_file_is_refused(text):
    with pytest.raises(ValueError, match="first line"):
        irp.read_instance(text)
