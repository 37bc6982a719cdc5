"""Users' text stays text: on pages, in chart labels and in hovers."""

import re
from contextlib import suppress

from playwright.sync_api import expect

from planner.model.case import Case
from planner.model.result import judge
from planner.report.excel.plan_workbook import plan_workbook
from tests.browser.driver import eventually
from tests.cases import part, source, trip, truck

NAMES = [
    "=1+1",
    "@SUM(A1)",
    "<b>x</b>",
    "[x](y)",
    "$a$ :red[b]",
    "'; --",
    ":smile: www.a.bc",
    "%{x} &lt; a@b.cd",
    "دیسک ترمز",
]


def texts(locator):
    """What is written there, less the unseen marks that fence off Persian."""
    return [re.sub("[\u2068\u2069]", "", text) for text in locator.all_text_contents()]


def test_names_appear_exactly_as_written(dashboard):
    """Each name is a part, its supplier and a truck. Each trip takes too much, so that messages name them too."""
    case = Case(
        parts=tuple(part(name) for name in NAMES),
        sources=tuple(source(name, name) for name in NAMES),
        trucks=tuple(truck(name) for name in NAMES),
        days=1,
        ending="open",
        currency="$a$",
    )
    result = judge(case, tuple(trip(1, name, (name, name, 29), label=name) for name in NAMES))
    main = dashboard.main
    dashboard.visit()
    dashboard.upload(":red[b] $a$.xlsx", plan_workbook(result))
    expect(main.get_by_role("heading", level=3).first).to_have_text(":red[b] $a$")
    eventually(lambda: [dashboard.cell(row, 1).text_content() for row in range(len(NAMES))], NAMES)

    dashboard.go_to("Plan")
    eventually(lambda: texts(main.get_by_role("listitem")), [problem.message for problem in result.problems])
    expect(main.get_by_role("listitem").locator("a, img, .katex")).to_have_count(0)
    expect(dashboard.metric("Transport")).to_have_text("900.00 $a$")
    eventually(lambda: texts(main.locator(".legendtext")), NAMES)
    main.get_by_text("Broken rules").click()
    assert_hovers(dashboard, main.locator(".barlayer").first.locator(".point path"), ["<b>x</b>"])
    eventually(lambda: [dashboard.cell(row, 0).text_content() for row in range(3)], NAMES[:3])

    dashboard.go_to("Inventory")
    eventually(lambda: [dashboard.cell(row, 0).text_content() for row in range(3)], NAMES[:3])
    dashboard.choose("Part", "$a$ :red[b]")
    expect(main).to_contain_text("daily figures of $a$ :red[b]")

    dashboard.go_to("Loading")
    first_page = NAMES[:8]
    eventually(lambda: texts(main.locator(".ytick")), [f"Trip {name}{name} · 1 stop" for name in first_page])
    eventually(lambda: texts(main.locator(".legendtext")), sorted(first_page))
    pieces = main.locator(".barlayer").first.locator(".trace").nth(1)
    eventually(lambda: texts(pieces.locator(".bartext")), sorted(first_page))
    assert_hovers(dashboard, pieces.locator(".point path"), sorted(first_page))
    dashboard.choose("Trip", "Trip '; --")
    expect(dashboard.button("Book trip '; --")).to_be_visible()
    expect(dashboard.cell(0, 0)).to_have_text("'; --")


def assert_hovers(dashboard, marks, names):
    expect(marks).to_have_count(len(names))
    for mark, name in zip(marks.all(), names, strict=True):
        hover = dashboard.main.locator(".hovertext")
        for _ in range(20):  # the chart can still be moving, and so slip from under the mouse
            dashboard.point_at(mark)
            with suppress(AssertionError):
                expect(hover).to_contain_text(name, timeout=2000)
                break
        else:
            expect(hover).to_contain_text(name)
