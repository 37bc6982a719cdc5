from planner.intake import read_uploads
from tests.intake.workbooks import CASE, case_of, clean, column_of, only_problem, read, text_files, xlsx


def answer(uploads, option):
    """Reads with the first question answered by the option that contains the given text."""
    question = read_uploads(uploads).questions[0]
    (chosen,) = (choice for choice in question.options if option in choice)
    return read_uploads(uploads, {question.key: chosen})


def test_a_column_that_cannot_be_matched_is_picked_with_its_unit():
    upload = xlsx(clean(("Trucks!B1", "Heft [t]"), ("Trucks!B2", 9.5), ("Trucks!B3", 15.921)))
    assert "no column max_weight_kg" in only_problem(read_uploads([upload])).message
    reading = answer([upload], "Heft")
    assert (case_of(reading), reading.questions) == (CASE, ())


def test_a_sheet_with_no_known_word_is_picked_and_then_its_columns():
    sheets = clean(Trucks=None, Rigs=[["Sort", "Heft", "Room", "Fee"], *clean()["Trucks"][1:]])
    assert "no Trucks sheet" in read(sheets).problems[0].message
    choices = {read(sheets).questions[0].key: "Rigs"}
    questions = [question for question in read(sheets, choices=choices).questions if question.required]
    choices |= {question.key: question.options[place] for place, question in enumerate(questions)}
    assert case_of(read(sheets, choices=choices)) == CASE


def test_an_optional_column_can_be_picked_but_need_not_be():
    upload = xlsx(clean(("Parts!F1", "Lagerplatz")))
    assert case_of(read_uploads([upload])).parts[0].plant_capacity is None
    question = column_of(read_uploads([upload]), "Parts", "Lagerplatz").role_question
    assert case_of(read_uploads([upload], {question.key: "plant_capacity"})) == CASE


def test_a_column_that_was_matched_can_be_given_another_role_or_unit():
    sheets = clean(("Trucks!B2", 9.5), ("Trucks!B3", 15.921))
    first = read(sheets)
    choices = {column_of(first, "Trucks", "max_weight_kg").unit_question.key: "t"}
    assert case_of(read(sheets, choices=choices)) == CASE
    choices = {column_of(first, "Parts", "plant_capacity").role_question.key: "safety_stock"}
    part = case_of(read(sheets, choices=choices)).parts[0]
    assert (part.plant_capacity, part.safety_stock) == (None, CASE.parts[0].plant_capacity)


def test_a_misspelt_optional_column_is_not_passed_over():
    upload = xlsx(clean(("Parts!F1", "plant_capcity")))
    assert only_problem(read_uploads([upload])).cell == "F1"
    assert case_of(answer([upload], "plant_capacity")) == CASE


def test_two_columns_for_one_figure():
    upload = xlsx(clean(("Trucks!D1", "Price"), ("Trucks!E1", "Rate"), ("Trucks!E2", 1), ("Trucks!E3", 2)))
    assert "could each be cost" in only_problem(read_uploads([upload])).message
    assert case_of(answer([upload], "Price")) == CASE


def test_a_file_of_quantities_by_day_must_be_named():
    uploads = text_files(clean(**{"In transit": None, "export": clean()["In transit"]}))
    assert "export.csv" in only_problem(read_uploads(uploads)).message
    assert case_of(answer(uploads, "In transit")) == CASE


def test_two_files_for_one_sheet():
    uploads = [xlsx(clean(("Trucks!D2", 1))), *text_files({"Trucks": clean()["Trucks"]})]
    assert "Keep only one" in only_problem(read_uploads(uploads)).message
    assert case_of(answer(uploads, "Trucks.csv")) == CASE


def test_an_ambiguous_number():
    upload = xlsx(clean(("Trucks!D3", "1,860")))
    assert case_of(answer([upload], "1860")) == CASE
    assert case_of(answer([upload], "1.86")).trucks[1].cost == 1.86


def test_an_ambiguous_date():
    upload = xlsx(clean(("Settings!B4", "03/04/2027")))
    assert str(case_of(answer([upload], "3 April")).start_date) == "2027-04-03"
    assert str(case_of(answer([upload], "4 March")).start_date) == "2027-03-04"


def test_an_answer_that_is_not_an_option_is_asked_again():
    sheets = clean(("Settings!B4", "03/04/2027"))
    reading = read(sheets, choices={read(sheets).questions[0].key: "whichever"})
    assert reading.case is None and len(reading.questions) == 1
