"""Decides which sheet of which file is Parts, which is Suppliers, and so on."""

from __future__ import annotations

from dataclasses import replace

from planner.intake.decide.accounts import WAIVED
from planner.intake.decide.diagnostics import Diagnostics
from planner.intake.decide.grid import Tab
from planner.intake.decide.questions import IGNORE, OR_ANSWER, Question, signature
from planner.intake.detect.candidate import Candidate, names_within
from planner.intake.detect.flat_sheet import is_flat
from planner.intake.detect.freight_layouts import is_cross_table
from planner.intake.detect.header import find_header
from planner.intake.notation.names import EXACT, could_be_of
from planner.intake.notation.normalise import fold
from planner.intake.notation.vocabulary import terms
from planner.intake.table import QUANTITIES_BY_DAY
from planner.model.problems import Problem
from planner.model.schema import (
    CASE_SHEETS,
    EXAMPLES_SHEET,
    GUIDE_SHEET,
    LANES,
    LOADS,
    NO_PICKUP,
    ON_CALL_COLUMNS,
    RATES,
    RESULT_SHEETS,
    SHEETS,
    STACKS,
    WAIVERS,
    Sheet,
)
from planner.model.text import listed

_ALL = "All of them, added together"
_BY_COLUMNS = ", based on its columns"
_TOLD_BY_COLUMNS = ("Parts", "Suppliers", "Trucks", "Settings", "Production", "Calendar")
_USERS_SHEETS = [sheet.name for sheet in (*CASE_SHEETS, LOADS)]
_RESULTS = {fold(title) for title in RESULT_SHEETS}
_MOST_SHEETS_EXAMINED = 60


def assign_sheets(
    files: list[list[Tab]], diagnostics: Diagnostics, partial: bool = False, on_call: bool = False
) -> dict[str, Candidate]:
    """Returns the sheets by role. `partial` ones are an update, for a case whose suppliers may all be `on_call`."""
    all_opened = not diagnostics.problems  # if not, a sheet that seems to be missing may only be out of reach
    is_export = any(fold(tab.title) == fold(LOADS.name) for tabs in files for tab in tabs)
    free = [
        Candidate(tab, alone=len(tabs) == 1, one_file=len(files) == 1)
        for tabs in files
        for tab in tabs
        if tab.title not in (GUIDE_SHEET, EXAMPLES_SHEET) and not (is_export and fold(tab.title) in _RESULTS)
    ]
    assigner = _Assigner(free, diagnostics)
    assigner.by_name()
    assigner.by_columns()
    if partial:
        assigner.by_names_and_a_figure(on_call=on_call)
    assigner.share_flat_sheet(may_be_on_call=on_call or not partial)
    if all_opened and not partial:
        assigner.ask_for_missing()
    assigner.ask_about_the_rest()
    return assigner.assigned


def find_one_sheet(files: list[list[Tab]], sheet: Sheet) -> dict[str, Candidate]:
    """For a file given for one purpose, where a lone sheet needs no name."""
    candidates = [Candidate(tab, alone=len(tabs) == 1, one_file=True) for tabs in files for tab in tabs]
    fitting = [candidate for candidate in candidates if candidate.alone or sheet.name in candidate.name_ranks]
    return {sheet.name: min(fitting, key=lambda c: c.name_ranks.get(sheet.name, EXACT))} if fitting else {}


class _Assigner:
    def __init__(self, free: list[Candidate], diagnostics: Diagnostics) -> None:
        self.free, self.diagnostics = free, diagnostics
        self.assigned: dict[str, Candidate] = {}
        self.disputed: set[str] = set()
        self.waived: set[Candidate] = set()  # the sheets that the user has said are not to be read

    def by_name(self) -> None:
        for sheet in SHEETS.values():
            named = [c for c in self.free if sheet.name in c.name_ranks and self._bears_out_name(c, sheet)]
            best = min((c.name_ranks[sheet.name] for c in named), default=EXACT)
            # A second file of demand is for the user to settle; a sheet "Demand 2" beside "Demand" is not.
            self._settle(sheet, [c for c in named if c.name_ranks[sheet.name] == best or c.alone], "")

    def _bears_out_name(self, candidate: Candidate, sheet: Sheet) -> bool:
        others = (SHEETS[name] for name in _TOLD_BY_COLUMNS[:3])
        if sheet in (LANES, RATES):  # users have sheets of their own by these names
            header = find_header(sheet, candidate.top)
            has_lanes = header is not None and "lane" in header.candidates
            if header and sheet is RATES and "truck" not in header.candidates:  # a rate card has prices
                cells = (value for row in candidate.top.rows[header.index + 1 :] for value in row.values())
                has_lanes &= any(could_be_of(RATES.column("cost"), value) for value in cells)
            is_shown = not candidate.tab.hidden or candidate.name_ranks[sheet.name] == EXACT
            return has_lanes and is_shown and not any(map(candidate.has_columns_of, others))
        if sheet in (STACKS, WAIVERS) or sheet.for_freight:
            return candidate.has_columns_of(sheet) or is_cross_table(sheet, candidate.top)
        if sheet is NO_PICKUP and candidate.name_ranks[sheet.name] == EXACT:
            header = find_header(sheet, candidate.top)
            return header is not None and "supplier" in header.candidates
        if not candidate.is_surely_named(sheet) and self._is_users_own(candidate, sheet):
            return False
        if candidate.name_ranks[sheet.name] == EXACT:
            return True
        if candidate.tab.hidden or not candidate.resembles(sheet):
            return False
        return candidate.has_columns_of(sheet) or not any(map(candidate.has_columns_of, others))

    def _is_users_own(self, candidate: Candidate, sheet: Sheet) -> bool:
        """A required sheet that nothing else could be is taken as it is, so that its faults are named."""
        if candidate.is_laid_out_as(sheet):
            return False
        rivals = (other for other in self._examined() if other is not candidate)
        return not sheet.required or any(c.is_surely_named(sheet) or c.has_columns_of(sheet) for c in rivals)

    def by_columns(self) -> None:
        for sheet in self._open_sheets(_TOLD_BY_COLUMNS):
            fitting = [
                candidate
                for candidate in self._examined()
                if (sheet.required or candidate.is_unnamed)
                and candidate.has_columns_of(sheet)
                and not (sheet.name in ("Production", "Calendar") and self._holds_trips(candidate))
            ]
            self._settle(sheet, fitting, _BY_COLUMNS)

    def by_names_and_a_figure(self, *, on_call: bool) -> None:
        """For fresh figures, such as a list of parts with their stock. With suppliers on call, it is the plant's."""
        for sheet in self._open_sheets(("Distances", "Tariffs", "Places")):
            fitting = [c for c in self._examined() if c.has_columns_of(sheet) and c.has_figures_of(sheet)]
            self._settle(sheet, fitting, _BY_COLUMNS)
        stock_sheets = ("Parts", "Suppliers") if on_call else ("Suppliers", "Parts")
        lists = [c for c in self._examined() if not (c.has_quantities_by_day or self._holds_trips(c))]
        for sheet in self._open_sheets((*stock_sheets, "Trucks")):
            self._settle(sheet, [c for c in lists if c in self.free and c.has_figures_of(sheet)], _BY_COLUMNS)
        for sheet in self._open_sheets(stock_sheets):  # a file whose column of stock is unknown, and is asked about
            files = (c for c in lists if c in self.free and c.alone and c.has_table and not c.name_ranks)
            self._settle(sheet, [c for c in files if c.has_names_of(sheet)], _BY_COLUMNS)
        stocks = self.assigned.get("Suppliers")
        if stocks and "Parts" not in self.assigned and (header := find_header(SHEETS["Parts"], stocks.top)):
            own = find_header(SHEETS["Suppliers"], stocks.top)
            if own and header.candidates.get("plant_stock") not in (None, *own.candidates.values()):
                stocks.is_flat, self.assigned["Parts"] = True, stocks

    def share_flat_sheet(self, *, may_be_on_call: bool) -> None:
        names = ("Parts", "Suppliers")
        found = [self.assigned[name] for name in names if name in self.assigned]
        if len(found) == 1 and self.disputed.isdisjoint(names) and is_flat(found[0].top, may_be_on_call=may_be_on_call):
            found[0].is_flat = True
            self.assigned |= dict.fromkeys(names, found[0])
            self.diagnostics.notes.append(Problem(f"{found[0].label} was read as both Parts and Suppliers.", "Parts"))

    @staticmethod
    def _holds_trips(candidate: Candidate) -> bool:
        header = find_header(SHEETS["Booked"], candidate.top)
        named = set(header.candidates if header else ())
        return fold(candidate.tab.title) in _RESULTS or "trip" in named or {"truck", "part"} <= named

    def ask_for_missing(self) -> None:
        for sheet in self._open_sheets([sheet.name for sheet in CASE_SHEETS if sheet.required]):
            tables = [candidate for candidate in self._examined() if candidate.has_table]
            if not self._choose(sheet, tables, f"Which sheet is {sheet.name}? {sheet.meaning}."):
                required = listed(c.name for c in sheet.columns if c.required and c.name not in ON_CALL_COLUMNS)
                message = f"There is no {sheet.name} sheet. Add one, or a file of that name, with the columns"
                self.diagnostics.problems.append(Problem(f"{message} {required}.", sheet.name))

    def ask_about_the_rest(self) -> None:
        identities = [candidate.identity for candidate in self._examined() if candidate.has_table]
        for candidate in self._examined():
            if candidate.has_table:
                self._ask_role(candidate, is_one_of_a_kind=identities.count(candidate.identity) == 1)
        for candidate in self.free:
            if candidate.tab.hidden or candidate not in self._examined() or candidate.top.rows:
                self.diagnostics.account_for(candidate.unused(self._why_unused(candidate)))

    def _why_unused(self, candidate: Candidate) -> str:
        if candidate in self.waived:
            return WAIVED
        if candidate.tab.hidden:
            return "the sheet is hidden"
        if candidate not in self._examined() or not (name := next(iter(candidate.name_ranks), None)):
            return "its name and its columns are unknown"
        if name in self.assigned:
            return f"{self.assigned[name].label} is read as {name}"
        required = listed(column.name for column in SHEETS[name].columns if column.required)
        return f"to be read as {name}, it needs the columns {required}, with values that fit them"

    def _ask_role(self, candidate: Candidate, *, is_one_of_a_kind: bool) -> None:
        by_day = candidate.has_quantities_by_day
        taken = [name for name in QUANTITIES_BY_DAY if by_day and name in self.assigned]
        more = {f"More rows of {name}": name for name in taken if candidate.has_columns_of(SHEETS[name])}
        instead = {f"{name}, in place of {self.assigned[name].label}": name for name in more.values()}
        free = [sheet.name for sheet in self._open_sheets(_USERS_SHEETS) if not sheet.required]
        if not (free or more):
            return
        # Quantities by day are surely meant to count, unless the sheet's name says that they are past.
        required = by_day and (candidate.alone or not terms.bygone.is_in(candidate.tab.title))
        named = next(
            iter(names_within(candidate.tab.title)),
            "Production" if candidate.has_columns_of(SHEETS["Production"]) else "Demand",
        )
        options = (*more, *free, *instead, IGNORE)
        question = Question(
            f"role:{candidate.identity if is_one_of_a_kind else candidate.label}",
            f"What does {candidate.label} contain?",
            options,
            required,
            likely=tuple(option for option in (named, f"More rows of {named}") if required and option in options),
            lasting=tuple(option.partition(" of ")[0] if option in instead else option for option in options),
        )
        picked = self.diagnostics.decide(question)[0] if required else self.diagnostics.saved(question)
        candidate.role_question, (answer,) = replace(question, chosen=picked), picked or ("",)
        if answer in more:
            self._add(self.assigned[more[answer]], candidate, more[answer])
        elif answer in instead:
            self.free.append(self.assigned[instead[answer]])
            self.waived.add(self.free[-1])
            self._take(SHEETS[instead[answer]], candidate, ", as you chose")
        elif answer in free:
            self._take(SHEETS[answer], candidate, ", as you chose")
        elif answer:
            self.waived.add(candidate)
        elif required:
            self.free.remove(candidate)
            message = f"{candidate.label} has quantities by day, and is not read. If they count, name it Demand,"
            remedy = "Production, In transit, Booked or Loads, or move its rows there. If not, delete it."
            self.diagnostics.problems.append(Problem(f"{message} {remedy}{OR_ANSWER}"))

    def _add(self, first: Candidate, candidate: Candidate, name: str) -> None:
        first.more.append(candidate)
        self.free.remove(candidate)
        self.diagnostics.notes.append(
            Problem(f"{candidate.label} was read as more rows of {name}, as you chose.", name)
        )

    def _examined(self) -> list[Candidate]:
        return [candidate for candidate in self.free[:_MOST_SHEETS_EXAMINED] if not candidate.tab.hidden]

    def _open_sheets(self, names: list[str] | tuple[str, ...]) -> list[Sheet]:
        return [SHEETS[name] for name in names if name not in self.assigned and name not in self.disputed]

    def _settle(self, sheet: Sheet, rivals: list[Candidate], reason: str) -> None:
        if len(rivals) == 1:
            self._take(sheet, rivals[0], reason)
        elif rivals and not self._choose(sheet, rivals, f"Which of these is the {sheet.name} sheet to use?"):
            self.disputed.add(sheet.name)
            self.free = [candidate for candidate in self.free if candidate not in rivals]
            message = f"{listed(c.label for c in rivals)} could each be the {sheet.name} sheet. Keep only one of them."
            self.diagnostics.problems.append(Problem(message, sheet.name))

    def _choose(self, sheet: Sheet, candidates: list[Candidate], prompt: str) -> bool:
        options = [candidate.label for candidate in candidates]
        lasting = [f"The file headed {c.headings}" if c.alone else c.tab.title for c in candidates]
        lasting = [name if lasting.count(name) == 1 else label for name, label in zip(lasting, options, strict=True)]
        may_add = [_ALL] * (sheet.name in QUANTITIES_BY_DAY)
        key = f"sheet:{sheet.name}:{signature(candidate.identity for candidate in candidates)}"
        picked, _ = self.diagnostics.decide(Question(key, prompt, (*options, *may_add), lasting=(*lasting, *may_add)))
        if picked:
            first, *others = candidates if picked == (_ALL,) else [candidates[options.index(picked[0])]]
            self._take(sheet, first, ", as you chose")
            self.waived |= set(candidates)
            for other in others:
                self._add(first, other, sheet.name)
        return bool(picked)

    def _take(self, sheet: Sheet, candidate: Candidate, reason: str) -> None:
        self.assigned[sheet.name] = candidate
        self.free.remove(candidate)
        if reason or candidate.name_ranks[sheet.name] != EXACT:
            self.diagnostics.notes.append(Problem(f"{candidate.label} was read as {sheet.name}{reason}.", sheet.name))
