import pytest

from planner.intake import answers_file, read_uploads
from planner.model.result import judge
from planner.report.excel.plan_workbook import plan_workbook
from tests.cases import tiny_case, tiny_plan
from tests.intake.erp.exports import sheets, with_column
from tests.intake.workbooks import xlsx


@pytest.mark.parametrize(
    ("changed", "named"),
    [
        ({"Parts": with_column("Parts", "Buyer", "Kim")}, "'Buyer'"),
        ({"Phones": [["name", "number"], ["Gate", 12]]}, "Phones"),
        ({"Demand": [*sheets()["Demand"], ["7001", 40, 5]]}, "1 row with 5 units"),
        ({"Settings": [*sheets()["Settings"], ["Author", "Kim"]]}, "'Author'"),
    ],
)
def test_what_is_not_read_is_a_problem_until_it_is_confirmed(run, tmp_path, changed, named):
    upload = xlsx(sheets(**changed))
    (tmp_path / "case.xlsx").write_bytes(upload.data)
    assert run("check case.xlsx")[0] == 0
    for command in "check", "sweep --truck Van --costs 1":
        code, output = run(f"{command} case.xlsx --strict --json")
        assert (code, output["status"]) == (2, "invalid_input") and named in output["problems"][0]["message"]
    confirmed = [(use.key, "", use.confirmation()) for use in read_uploads([upload]).sheets]
    (tmp_path / "answers.json").write_bytes(answers_file(confirmed))
    assert run("check case.xlsx --strict --answers answers.json")[0] == 0


def test_an_export_is_read_whole_and_an_update_is_checked_too(run, tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(plan_workbook(judge(tiny_case(), tiny_plan())))
    assert run("check plan.xlsx --strict")[0] == 0
    (tmp_path / "stock.csv").write_text(f"part,plant_stock,Buyer\n{tiny_case().parts[0].name},50,Kim\n")
    code, output = run("check plan.xlsx --update stock.csv --strict --json")
    assert code == 2 and "'Buyer'" in output["problems"][0]["message"]
