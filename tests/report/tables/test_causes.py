from planner.report.tables.causes import causes_table
from planner.solver.infeasibility.explain import quick_causes
from tests.cases import part, tiny_case, trip


def test_each_part_has_one_row_with_what_is_wrong_and_what_to_do():
    case = tiny_case(parts=(part(safety_stock=14.0), tiny_case().parts[1]), booked=(trip(9, "Van"),))
    causes = quick_causes(case)
    booking, disc = causes_table(causes).to_numpy().tolist()
    assert len(causes) == 3 and (booking[0], disc[0]) == ("Booked trip", "Brake disc")
    assert disc[1].startswith("Brake disc runs short on day 2") and "Have 4 more" not in disc[1]
    assert disc[2].startswith("Have 4 more ready at Alpha by day 1. Set the ending")
