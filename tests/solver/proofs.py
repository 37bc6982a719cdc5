"""Checks what the solver claims about a case against a cost that is known to be reachable."""

import math

from planner.model.replay import replay
from planner.model.result import FALSE_BOUND, is_false_bound
from planner.solver.diagnosis.explain import quick_causes
from planner.solver.search import quick_bound, search


def false_claims(case, cost, seconds=0.0, method="heuristic", is_optimum=True):
    """Returns the false claims. The cost is infinite where no plan exists. With `seconds` the case is searched too."""
    if cost < math.inf and (causes := quick_causes(case)):
        return [f"quick_causes: {causes[0].message}"]
    faults, bounds = [], {"quick_bound": quick_bound(case)}
    if seconds:
        heard = []
        result = search(case, method, seconds, on_progress=heard.append, cores=1)
        bounds["search"] = max(news.bound or 0.0 for news in [*heard, result])
        allowed = ("optimal", "feasible") if cost < math.inf else ("infeasible",)
        if result.status not in (*allowed, "no_plan_found") or FALSE_BOUND in result.notes:
            faults.append(f"search: {result.status} {[one.message for one in (*result.problems, *result.notes)]}")
        elif is_optimum and result.has_plan and is_false_bound(cost, result.cost):
            faults.append(f"search: a plan costs {result.cost}, below the optimum of {cost}")
    for name, bound in bounds.items() if cost < math.inf else ():
        if bound is None or is_false_bound(bound, cost):
            faults.append(f"{name}: {bound}, and a plan costs {cost}")
    return faults


def false_proofs(case, plan, seconds=0.0, method="heuristic"):
    """Returns the false claims about a case that has this valid plan."""
    planted = replay(case, plan)
    assert planted.problems == (), planted.problems
    return false_claims(case, planted.cost, seconds, method, is_optimum=False)
