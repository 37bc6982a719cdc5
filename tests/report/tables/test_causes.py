from planner.report.tables.causes import causes_table
from planner.solver.diagnosis.explain import quick_causes
from tests.cases import part, tiny_case, trip


def test_each_part_has_one_row_with_what_is_wrong_and_what_to_do():
    case = tiny_case(parts=(part(safety_stock=14.0), tiny_case().parts[1]), booked=(trip(9, "Van"),))
    causes = quick_causes(case)
    booking, disc = causes_table(causes).to_numpy().tolist()
    assert len(causes) == 3 and (booking[0], disc[0]) == ("Booked trip", "Brake disc")
    faults, remedies = disc[1].splitlines(), disc[2].splitlines()
    assert faults[0].startswith("1. Brake disc runs short on day 2") and faults[1].startswith("2. After that fix")
    assert remedies[0] == "1. Have 4 more ready at Alpha by day 1." and remedies[1].startswith("2. Set ending")
    assert "Have 4 more" not in disc[1] and not booking[1].startswith("1.")
