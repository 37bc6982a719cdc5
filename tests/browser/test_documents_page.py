import io
import zipfile

from playwright.sync_api import expect
from pypdf import PdfReader

from planner.model.result import judge
from tests.browser.steps import open_plan
from tests.floor_cases import plant_case, plant_plan


def test_documents_are_made_for_the_chosen_days_and_lane_and_mark_a_change(dashboard):
    open_plan(dashboard, judge(plant_case(), plant_plan()), "Papers")  # a released address
    expect(dashboard.main).to_contain_text("Load sheets · 4 sheets")
    dashboard.choose("To", "Day 2")
    dashboard.click("Create the load sheets")
    assert len(PdfReader(io.BytesIO(dashboard.download("Download the load sheets"))).pages) == 2

    dashboard.choose("Lane", "South")
    dashboard.go_to("Loading")
    dashboard.click("Cancel trip")
    dashboard.go_to("Documents")
    dashboard.choose("From", "Day 1")
    dashboard.click("Create the pick-up notices")
    archive = zipfile.ZipFile(io.BytesIO(dashboard.download("Download the pick-up notices")))
    assert archive.namelist() == ["Gamma pick-up notice draft.pdf", "Gamma pick-up notice draft.xlsx"]
    assert "Cancelled" in PdfReader(io.BytesIO(archive.read(archive.namelist()[0]))).pages[0].extract_text()
