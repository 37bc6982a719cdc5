import pytest

from planner.intake import Upload
from planner.ui.state.inputs import Inputs
from planner.ui.views.data.update import meant_as_update
from tests.intake.workbooks import CASE, clean, xlsx

STOCKS = Upload("today.csv", b"part,stock\nDisc,25\n")


@pytest.mark.parametrize("earlier", [Inputs.of_case(CASE), Inputs.of_uploads([xlsx(clean())])], ids=["sample", "file"])
def test_a_stock_file_given_as_another_case_is_offered_as_an_update(earlier):
    assert meant_as_update(earlier.with_uploads([STOCKS]), earlier) == [STOCKS]
    faulty = xlsx(clean(("Parts!B2", "heavy")), name="other.xlsx")
    assert meant_as_update(earlier.with_uploads([faulty]), earlier) == []
