import re
from dataclasses import replace

from playwright.sync_api import expect

from planner.intake import Upload, read_uploads
from planner.model.result import judge
from planner.report.excel.case_sheets import case_workbook
from planner.ui.views.data.editor.look import ROW_PX
from tests.browser.steps import open_case, open_plan, type_in
from tests.cases import part, tiny_case, tiny_plan
from tests.workbooks import workbook_with

WEIGHT, VOLUME, STOCK = 2, 3, 5  # columns of Parts, after the row's number and the part


def case_in(dashboard):
    dashboard.settle()
    return read_uploads([Upload("case.xlsx", dashboard.download("Download this data"))]).case


def test_a_corrected_file_under_the_same_name_replaces_the_old_one(dashboard):
    dashboard.visit()
    dashboard.upload("week.xlsx", workbook_with(B2="heavy", C3=-1))
    for text in "2 problems found", "B2", "heavy", "C3":
        expect(dashboard.main).to_contain_text(text)
    dashboard.upload("week.xlsx", workbook_with(B2=77))
    expect(dashboard.main).to_contain_text("No problems found")
    dashboard.upload("week.xlsx", workbook_with(B2=88))
    assert case_in(dashboard).parts[0].weight_kg == 88


def test_a_problem_in_a_file_can_be_corrected_in_the_editor(dashboard):
    dashboard.open("Data", workbook_with(B2="heavy"))
    dashboard.type_in_cell(0, WEIGHT, "100")
    expect(dashboard.main).to_contain_text("No problems found")
    assert case_in(dashboard) == tiny_case()


def test_five_edits_in_a_row_all_stick_and_put_the_plan_out_of_date(dashboard):
    open_plan(dashboard, judge(tiny_case(), tiny_plan()), "Data")
    for edit in (0, WEIGHT, "91"), (1, WEIGHT, "21"), (0, VOLUME, "0.2"), (1, VOLUME, "0.9"), (0, STOCK, "25"):
        dashboard.type_in_cell(*edit)
    dashboard.settle()
    dashboard.go_to("Inventory")
    expect(dashboard.main).to_contain_text("new data")
    dashboard.go_to("Data")
    discs, seats = tiny_case().parts
    assert case_in(dashboard).parts == (
        replace(discs, weight_kg=91, volume_m3=0.2, plant_stock=25),
        replace(seats, weight_kg=21, volume_m3=0.9),
    )
    dashboard.click("Plan again")
    dashboard.wait_for_plan()
    expect(dashboard.main).not_to_contain_text("new data")


def test_a_decimal_comma_pasted_into_a_cell_is_never_dropped(dashboard):
    dashboard.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    open_case(dashboard, tiny_case())
    dashboard.page.evaluate("navigator.clipboard.writeText('23,4')")
    dashboard.select_cell(0, WEIGHT)
    dashboard.page.keyboard.press("Control+v")
    expect(dashboard.main).to_contain_text("was read as 23.4")
    assert case_in(dashboard).parts[0].weight_kg == 23.4


def test_rows_can_be_deleted_and_added_and_stay_when_the_sheet_is_changed(dashboard):
    dashboard.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    open_case(dashboard, tiny_case())
    dashboard.main.get_by_text("Trucks", exact=True).click()
    expect(dashboard.cell(0, 1)).to_have_text("Lorry")
    dashboard.main.get_by_test_id("stDataFrame").click(position={"x": 15, "y": 50})
    dashboard.page.keyboard.press("Delete")
    expect(dashboard.main).to_contain_text("1 truck type")
    dashboard.page.evaluate("navigator.clipboard.writeText('Van\\t1200\\t5\\t65\\nTrailer\\t22000\\t80\\t300')")
    dashboard.select_cell(0, 1)
    dashboard.page.keyboard.press("Control+v")
    expect(dashboard.main).to_contain_text("2 truck types")
    for sheet, first_cell in ("Suppliers", "Alpha"), ("Trucks", "Van"):
        dashboard.main.get_by_text(sheet, exact=True).click()
        expect(dashboard.cell(0, 1)).to_have_text(first_cell)
    assert [(truck.name, truck.cost) for truck in case_in(dashboard).trucks] == [("Van", 65), ("Trailer", 300)]


def test_a_column_that_cannot_be_matched_is_picked_from_a_list(dashboard):
    dashboard.open("Data", workbook_with(B1="Heft"))
    dashboard.main.get_by_role("combobox").first.click()
    dashboard.page.get_by_role("option", name="Heft").click()
    dashboard.click("Use this answer")
    dashboard.click("Confirm the layout")
    expect(dashboard.main).to_contain_text("No problems found")
    assert case_in(dashboard) == tiny_case()


def test_a_column_that_was_not_read_is_reassigned_before_the_layout_is_confirmed(dashboard):
    dashboard.open("Data", workbook_with(J1="Tote fill", J2=5))
    expect(dashboard.main).to_contain_text("ignored the column 'Tote fill'")
    expect(dashboard.button("Solve")).to_have_count(0)
    dashboard.choose("'Tote fill' of Parts is read as", "Units in a pack")
    dashboard.click("Confirm the layout")
    expect(dashboard.main).to_contain_text("No problems found in the data")
    assert case_in(dashboard).parts[0].pack_size == 5


def test_an_impossible_case_says_why_before_solve_and_one_click_plans_a_repaired_copy(dashboard):
    dashboard.open("Data", case_workbook(tiny_case(parts=(part(plant_stock=4), tiny_case().parts[1]))))
    expect(dashboard.main).to_contain_text("No valid plan exists")
    expect(dashboard.main).to_contain_text("Brake disc")
    dashboard.button("Repair a copy and plan it").click()
    dashboard.wait_for_plan()
    expect(dashboard.main).to_contain_text("The line stops on day 1. Shortage: Brake disc, 6 units")
    dashboard.go_to("Inventory")
    expect(dashboard.main).to_contain_text("The line stops on day 1")
    dashboard.go_to("Data")
    dashboard.click("Undo the repair")
    expect(dashboard.main).to_contain_text("No valid plan exists")


def test_two_browsers_never_see_each_others_work(new_dashboard):
    first, second = new_dashboard(), new_dashboard()
    first.plan(case_workbook(tiny_case()), "Secret rates.xlsx")
    second.page.goto(first.page.url)
    expect(second.main).to_contain_text("No case is open yet")
    second.go_to("Data")
    second.upload("Other.xlsx", workbook_with(B2=77))
    first.visit("data")
    assert case_in(first) == tiny_case()
    expect(first.page.locator("body")).not_to_contain_text("Other")
    expect(second.page.locator("body")).not_to_contain_text("Secret")


def test_the_grid_of_days_stays_put_and_edits_can_be_undone_searched_for_and_picked(dashboard):
    open_case(dashboard, tiny_case())
    dashboard.main.get_by_text("Demand", exact=True).click()
    expect(dashboard.cell(0, 3)).to_have_text("10")
    dashboard.select_cell(0, 3)
    grid = dashboard.main.locator(".st-key-grid")
    place = grid.bounding_box()["y"]
    dashboard.type_in_cell(0, 3, "many")
    expect(dashboard.main).to_contain_text("1 problem found")
    assert grid.bounding_box()["y"] == place
    dashboard.type_in_cell(0, 3, "900")
    expect(dashboard.main).to_contain_text("Day 2 of Brake disc (was 10)")
    pane = grid.locator(".dvn-scroller")
    expect(pane).to_have_css("background-image", re.compile("linear-gradient"))
    expect(pane).to_have_css("background-position-y", f"{ROW_PX}px")
    for _ in range(2):  # by part, and then from Z to A
        pane.click(position={"x": 80, "y": ROW_PX / 2})
        dashboard.settle()
    expect(dashboard.cell(1, 3)).to_have_text("900")
    expect(pane).to_have_css("background-position-y", f"{2 * ROW_PX}px")
    assert case_in(dashboard).parts[0].demand_by_day == (10, 900, 10, 10, 10)
    for _ in range(2):
        dashboard.click("Undo the edit")
    expect(dashboard.cell(0, 3)).to_have_text("10")
    expect(dashboard.main).not_to_contain_text("edited")

    dashboard.main.get_by_text("Parts", exact=True).click()
    dashboard.settle()
    type_in(dashboard, "Search", "seat")
    expect(dashboard.main).to_contain_text("1 of 2 rows")
    dashboard.type_in_cell(0, WEIGHT, "21")
    expect(dashboard.main).to_contain_text("1 cell edited")
    dashboard.main.get_by_text("Trucks", exact=True).click()
    dashboard.click("Standard body")
    dashboard.page.get_by_text("Mega trailer").click()
    dashboard.choose("For", "Lorry")
    dashboard.page.get_by_role("button", name="Use this body").click()
    expect(dashboard.main).to_contain_text("Undo the body")
    case = case_in(dashboard)
    assert ([one.weight_kg for one in case.parts], case.trucks[0].inside_mm) == ([100, 21], (13620, 2480, 3000))


def test_an_update_rolls_the_plan_forward_and_lists_what_changed(dashboard):
    def update(text, morning=None):
        dashboard.click("Update")
        if morning:
            dashboard.choose("Figures of the morning of", morning)
            dashboard.page.get_by_text("Keep planning 4 days ahead").click()
            dashboard.settle()
        field = dashboard.page.get_by_test_id("stPopoverBody").locator("input[type=file]")
        field.set_input_files({"name": "today.csv", "mimeType": "text/csv", "buffer": text})

    open_plan(dashboard, judge(tiny_case(ending="open"), tiny_plan()), "Data")
    update(b"part,stock\nBrake disk,0\n")
    for text in "Nothing was updated", "Did you mean 'Brake disc'":
        expect(dashboard.main).to_contain_text(text)
    update(b"part,stock\nBrake disc,0\n", "Day 3")
    dashboard.click("Confirm the layout")
    for text in "The plan starts 2 days later, and covers 2 days", "The plan is still valid":
        expect(dashboard.main).to_contain_text(text)
    case = case_in(dashboard)
    assert (case.days, case.parts[0].plant_stock, case.parts[0].in_transit) == (2, 0, ((1, 10),))
    dashboard.click("Undo the update")
    dashboard.upload("today.csv", b"part,stock\nBrake disc,25\n")
    dashboard.click("Update case with this instead")
    expect(dashboard.main).to_contain_text("Updated from today.csv")
