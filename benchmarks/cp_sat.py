"""The planner's CP-SAT model with throws as its objective: a baseline for the search."""

from ortools.sat.python import cp_model

from interlock.planning.day import CompiledDay
from interlock.planning.solver import DayModel


def fewest_by_cp_sat(day: CompiledDay, seconds: float) -> tuple[int | None, int]:
    """Its throws, if it finds a plan, and its lower bound.

    A way that reverses is charged for its first leg only, which keeps the bound true.
    """
    rules = DayModel(day)
    model = rules.model
    throws = []
    for point in day.yard.equipment.point_list:
        reverse = point.bit("R")
        before = model.new_constant(bool(day.state.lie & reverse))
        for ways in rules.chosen:
            needs = [(w.steps[0][1], c) for w, c in ways if w.steps and w.steps[0][1] & point.mask]
            if not needs:
                continue
            after, thrown = model.new_bool_var(""), model.new_bool_var("")
            model.add(after >= sum(c for p, c in needs if p & reverse))
            model.add(1 - after >= sum(c for p, c in needs if not p & reverse))
            model.add(thrown >= after - before)
            model.add(thrown >= before - after)
            throws.append(thrown)
            before = after
    model.minimize(sum(throws))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else None, round(solver.best_objective_bound)
