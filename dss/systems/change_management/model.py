"""The change-management model: what is measured of one project."""

from collections.abc import Mapping, Sequence

from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.change_management.parameters import DEPARTMENTS, ChangeParameters
from dss.systems.change_management.plan import activities
from dss.systems.change_management.project import Project
from dss.systems.change_management.staff import EMERGENT, ITERATION


class ChangeManagement(Model[ChangeParameters]):
    """A development project with rework and requests for change, after Li (2012)."""

    name = "change_management"
    title = "Engineering change management"
    description = (
        "Three departments take a product through concept, design and production, while reviews send work back "
        "and outsiders ask for changes."
    )
    time_unit = "days"
    parameters = ChangeParameters
    metrics = (
        Metric("lead_time_days", "Lead time", "days", "Until the last activity has passed its review."),
        Metric("lateness_days", "Lateness", "days", "Past the deadline, or 0. Its mean weighs the slow projects."),
        Metric("project_cost", "Project cost", "US$ M", "Of people at work."),
        Metric("total_cost", "Total cost", "US$ M", "Of people at work and idle."),
        Metric("rework_percent", "Rework", "%", "The share of all effort that went into repeating activities."),
        Metric(
            "scope_percent",
            "Scope delivered",
            "%",
            "Planned effort and finished changes, over planned effort. The source calls it quality, but it counts no "
            "defects, and a slow project collects more requests.",
            "higher",
        ),
        Metric("iterations", "Iterations", "reviews", "Reviews that went back within their phase."),
        Metric("emergent_changes", "Emergent changes", "reviews", "Reviews that went back to an earlier phase."),
        Metric("open_requests", "Requests left open", "requests", "Not carried right through when the project ends."),
        Metric("utilisation_percent", "Staff utilisation", "%", "The share of paid time spent at work.", "higher"),
        *(
            Metric(f"{name}_effort", f"{name.title()} effort", "person-days", "On attempts and changes.")
            for name in DEPARTMENTS
        ),
    )

    def replicate(self, parameters: ChangeParameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        project = Project(parameters, streams, trace)
        project.run()
        days, departments = project.env.now, project.departments
        if trace:
            for work in (*departments.finished, *departments.under_way):
                end = min(work.start + work.days, days)
                trace.add("work", activity=work.activity.name, kind=work.kind, start=work.start, end=end)

        effort = departments.effort()
        busy, paid = sum(effort), 3 * parameters.staff * days
        rework = sum(work.days * sum(work.staff) for work in departments.finished if work.kind in (ITERATION, EMERGENT))
        unfinished = sum(work.days * sum(work.staff) for work in departments.under_way)
        million_hours = parameters.paid_hours / 1e6
        return {
            "lead_time_days": days,
            "lateness_days": max(days - parameters.deadline_days, 0.0),
            "project_cost": busy * parameters.busy_rate * million_hours,
            "total_cost": (busy * parameters.busy_rate + (paid - busy) * parameters.idle_rate) * million_hours,
            "rework_percent": 100 * rework / busy if busy else 0.0,
            "scope_percent": 100 * (1 + (3 * project.added - unfinished) / sum(project.planned)),
            "iterations": project.counts[ITERATION],
            "emergent_changes": project.counts[EMERGENT],
            "open_requests": project.counts["requests"] - project.counts["delivered"],
            "utilisation_percent": 100 * busy / paid if paid else 0.0,
            **{f"{name}_effort": spent for name, spent in zip(DEPARTMENTS, effort, strict=True)},
        }

    def warnings(self, parameters: ChangeParameters) -> Sequence[str]:
        """Says if there are too few people for the overlap."""
        plan = activities(parameters)
        needed = max(sum(a.staff[d] for a in plan if a.slot == slot) for slot in range(9) for d in range(3))
        if needed <= parameters.staff:
            return ()
        return [
            f"This overlap needs {needed:,} people in a department. With {parameters.staff:,}, activities take turns."
        ]

    def pictures(self, parameters: ChangeParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.change_management import pictures

        return [pictures.gantt(parameters, trace), pictures.staff_at_work(parameters, trace)]

    def diagram(self, parameters: ChangeParameters) -> Picture:
        from dss.systems.change_management.pictures import schedule

        return schedule(parameters)
