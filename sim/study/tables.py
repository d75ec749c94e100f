"""A study as rows, for the terminal and the HTML report."""

from collections.abc import Iterator

from interlock.reports.grid import Grid
from sim.days.scenario import Days
from sim.output import Columns, measure, table
from sim.results import Comparison


def layouts_in(study: Comparison[Days]) -> list[str]:
    return list(dict.fromkeys(result.details["layout"] for result in study.results))


def headline(study: Comparison[Days]) -> str:
    settings = study.scenario
    parts = [f"{settings.runs:,} × {settings.days:,} day{'s' * (settings.days > 1)}"]
    if settings.late:
        parts.append(f"{settings.late * 100:g}% late by {settings.late_minutes:g} min")
    if settings.faults_per_day:
        parts.append(f"{settings.faults_per_day:g} faults a day of {settings.repair_minutes:g} min")
    if settings.mixed_ages:
        parts.append("mixed ages")
    if settings.spare:
        parts.append(f"sparing {' '.join(settings.spare)}")
    return ", ".join([*parts, f"seed {settings.seed}"])


def operation(study: Comparison[Days]) -> Grid:
    columns = {">Throws": measure("throws", ",.0f")}
    if any(result.more["of_paper"] for result in study.results):
        columns[">Of paper's best"] = measure("of_paper", ",.3f")
    columns |= {
        ">Busiest": measure("busiest", ",.0f"),
        ">Waiting, min": measure("waiting_minutes", ",.1f"),
        ">Blocked in": measure("blocked_in", ",.1f"),
        ">Unserved": measure("unserved", ",.1f"),
    }
    return _table(study, columns)


def upkeep(study: Comparison[Days]) -> Grid:
    columns = {
        ">Spread": measure("spread", ",.0f"),
        ">Services": measure("services", ",.1f"),
        ">First service, day": measure("first_service_days", ",.1f"),
        "Due by": lambda result: ", ".join(result.details["first_service_by"]),
        ">Worn out, years": measure("worn_out_years", ",.1f"),
        ">kWh a year": lambda result: f"{result.energy_kwh['year']:,.0f}",
        f">{study.scenario.currency} a year": lambda result: f"{result.cost['year']:,.0f}",
    }
    return _table(study, columns)


def upkeep_notes(study: Comparison[Days]) -> Iterator[str]:
    days = study.scenario.days
    if any(max(r.measures()["first_service_days"].values) > days for r in study.results):
        yield f"A first service after day {days:,} is projected at the run's rate of throws."
    if all(set(result.details["first_service_by"]) == {"calendar"} for result in study.results):
        yield (
            "The calendar brought every first service, so no policy could put it off. "
            "Set --service-throws, or the layout's service_throws, to service by use."
        )


def _table(study: Comparison[Days], figures: Columns) -> Grid:
    columns: Columns = {"Policy": lambda result: result.policy, **figures}
    if len(layouts_in(study)) > 1:
        columns = {"Layout": lambda result: result.details["layout"], **columns}
    return table(study.results, columns)
