"""A result in words, for the engineer who has to run it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from exactbeads.cli.terminal import number, plural, point
from exactbeads.model.forbidden import Contact
from exactbeads.model.result import Result, ratio
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Real
from exactbeads.reals.rational import rational_text
from exactbeads.reals.text import decimal, percent_up
from exactbeads.search import explain

Row = tuple[str, str]

_MAX_LIMITS = 8
_STOPPED = {"time-limit": "The time limit passed", "interrupt": "Interrupted", "gap": "The gap asked for is reached"}


def contact_text(contact: Contact) -> str:
    (first, second), (here, there) = contact.edges, map(point, contact.positions)
    return f"edge {first} at {here} and edge {second} at {there}, {contact.kind} contact"


def _copyable(value: Real) -> str:
    return rational_text(value.as_rational())


def _pattern(gaps: Sequence[Real]) -> str:
    runs = [(text, len(list(run))) for text, run in groupby(map(_copyable, gaps))]
    return ", ".join(f"{text} (×{count})" if count > 3 else ", ".join([text] * count) for text, count in runs)


def _schedule_rows(result: Result, rounded: Schedule | None) -> Iterator[Row]:
    kind = result.certificate.goal.kind
    if rounded is None:
        yield ("Schedule", "It fits only at irrational times; no rounding of it is feasible. --json has them exactly.")
        return
    if kind in ("all", "period"):
        yield "Gaps", _pattern(rounded.gaps)
        shape, measure = f"{plural(rounded.beads, 'gap')}, repeated for ever", rounded.mean_gap
    else:
        for thread, lane in enumerate(rounded.lanes):
            label = f"Thread {thread}" if kind == "mix" else "Offsets" if kind == "loop" else "Releases"
            yield label, ", ".join(map(_copyable, lane)) or "none"
        shape, measure = plural(rounded.beads, "bead"), rounded.cycle_time or rounded.span
        shape += f", repeated every {_copyable(measure)}" if kind == "mix" else ""
    goal = result.certificate.goal
    name, exact = ("span", result.span) if goal.counts_beads else (goal.measure, result.certificate.value)
    cost = "" if measure == exact else f"; rounding makes the {name} {decimal(measure)}"
    yield "", f"{shape}. Verified feasible exactly as printed{cost}."


def _value_rows(result: Result) -> Iterator[Row]:
    certificate = result.certificate
    kind = certificate.goal.kind
    label = {"beads": "Span", "window": "Beads", "loop": "Carriers", "mix": "Cycle time"}.get(kind, "Mean gap")
    yield label, number(certificate.value)
    if kind not in ("beads", "window"):
        hourly = 3600 * result.throughput
        yield (
            "Throughput",
            f"{hourly:{',.1f' if 10 <= hourly < 1e12 else '.4g'}} beads per hour, if time is in seconds",
        )
    if kind in ("all", "period") and (uniform := explain.uniform_gap(certificate)) is not None:
        gain = f"{ratio(uniform - result.mean_gap, result.mean_gap):.1%} more beads than"
        yield (
            "Gain",
            f"{gain if uniform > result.mean_gap else 'none over'} the best uniform gap, {decimal(uniform, 7)}",
        )


def _proof_rows(result: Result) -> Iterator[Row]:
    certificate = result.certificate
    among = f"among {certificate.goal}{certificate.conditions}"
    if result.optimal:
        yield "Proved", f"Optimal {among}. The schedule is verified, and the bound equals its value exactly."
        return
    most = result.upper_bound
    bound = f"no more than {most} fit" if most else f"none is below {decimal(certificate.bound)}"
    yield "Proved", f"Feasible (verified), and within {percent_up(result.gap)} of the best: {among}, {bound}."
    yield "Stopped", f"{_STOPPED[result.stopped or 'gap']}, so a better schedule may exist."


def summary(result: Result, rounded: Schedule | None) -> Iterator[Row]:
    yield from _value_rows(result)
    yield from _schedule_rows(result, rounded)
    yield from _proof_rows(result)
    limits = explain.limiting_contacts(result.certificate)
    for place, (threads, difference, side, contact) in enumerate(limits[:_MAX_LIMITS]):
        who = f"threads {threads[0]} and {threads[1]}, " * (result.certificate.goal.kind == "mix")
        where = f": {contact_text(contact)}" if contact else f", the {('start', 'end')[side]} of an interval"
        yield "" if place else "Limited by", f"{who}beads {decimal(difference, 7)} apart{where}"
    if len(limits) > _MAX_LIMITS:
        yield "", f"and {len(limits) - _MAX_LIMITS} more; `exactbeads forbidden` lists them all"
