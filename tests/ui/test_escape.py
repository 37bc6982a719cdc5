import pytest

from planner.report.formatting import file_name
from planner.ui.widgets.escape import sentence


@pytest.mark.parametrize(
    ("name", "expected"),
    [("Week 12", "Week 12 plan.xlsx"), ("../a/b:c", "a b c plan.xlsx"), ("", "plan.xlsx"), ("هفته", "هفته plan.xlsx")],
)
def test_a_download_has_a_plain_file_name(name, expected):
    assert file_name(name, "plan.xlsx") == expected


def test_persian_names_in_a_message_keep_their_places():
    assert sentence("480 of دیسک ترمز 5 more") == "480 of \u2068دیسک ترمز\u2069 5 more"
