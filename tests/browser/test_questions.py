import json

from playwright.sync_api import expect

from tests.browser.test_data_page import case_in
from tests.intake.erp.exports import FORTNIGHT, doubtful_export
from tests.intake.workbooks import xlsx

EXPORT = xlsx(doubtful_export()).data


def test_questions_are_answered_once_and_the_answers_can_be_changed_and_downloaded(new_dashboard):
    today = new_dashboard()
    today.visit()
    today.upload("monday.xlsx", EXPORT)
    today.main.get_by_role("spinbutton").fill("120")
    today.click("Use these answers")
    expect(today.main).to_contain_text("Which rows should be used?")
    today.click("Use these answers")
    today.click("Confirm the layout")
    expect(today.main).to_contain_text("No problems found")
    assert case_in(today) == FORTNIGHT

    tomorrow = new_dashboard()
    tomorrow.visit()
    tomorrow.upload("tuesday.xlsx", EXPORT)
    expect(tomorrow.main).to_contain_text("No problems found")
    tomorrow.main.get_by_text("Read with 4 answers of yours").click()
    tomorrow.main.get_by_role("spinbutton").fill("60")
    tomorrow.click("Change the answers")
    assert case_in(tomorrow).sources[0].stock == 300
    if not tomorrow.main.get_by_role("spinbutton").is_visible():
        tomorrow.main.get_by_text("Read with 4 answers of yours").click()
    assert "60" in [entry["answer"] for entry in json.loads(tomorrow.download("Download the answers"))["answers"]]
