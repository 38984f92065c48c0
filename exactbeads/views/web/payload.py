"""Everything the page's script is told. Floats are for drawing; each figure to read is worded here, exactly."""

import base64
import gzip
from collections.abc import Iterator, Sequence
from typing import Any

from exactbeads.formats.certificate_json import certificate_to_json
from exactbeads.formats.files import dump_json
from exactbeads.formats.results_json import forbidden_json, result_json, to_text
from exactbeads.formats.verdict_json import verdict_json
from exactbeads.model import limits
from exactbeads.model.errors import LimitError
from exactbeads.model.forbidden import Contact
from exactbeads.model.problem import Problem, threads_of
from exactbeads.model.result import ratio
from exactbeads.model.thread import Junction
from exactbeads.reals.rational import rational_text
from exactbeads.views.stage import VIEW, Floats
from exactbeads.views.subject import Band, Subject
from exactbeads.views.web.game_rules import MAX_GAPS, game_rules
from exactbeads.views.words import place_text, printable, rounded

MAX_COORDINATES = 10_000_000


def check_size(problem: Problem) -> None:
    """The limits that can be told before solving."""
    threads = threads_of(problem)
    numbers = sum((thread.edges + 1) * thread.dimension for thread in threads)
    limits.within(numbers, MAX_COORDINATES, "coordinates for a page")
    if any(thread.length > thread.separation * MAX_GAPS for thread in threads):
        raise LimitError(f"the route is over {MAX_GAPS:,} separations long, which is past the page's limit")


def payload(subject: Subject, title: str, names: Sequence[str]) -> dict[str, Any]:
    check_size(subject.problem)
    return {
        "title": printable(title),
        "names": [printable(name, 60) for name in names],
        "headline": subject.headline,
        "feasible": subject.verdict is None or subject.verdict.feasible,
        "timeExponent": subject.unit.exponent,
        "durations": subject.durations,
        "rules": game_rules(subject),
        "schedule": _schedule(subject),
        "uniform": _uniform(subject),
        "collision": _collision(subject),
        "route": _route(subject) if subject.threads else None,
        "bands": [_band(subject, band) for band in subject.all_bands],
        "target": _target(subject),
        "facts": list(_facts(subject)),
        "verifyOptions": _verify_options(subject),
        "downloads": [
            {"label": label, "file": file, "gzip": base64.b64encode(gzip.compress(text.encode(), 4, mtime=0)).decode()}
            for label, file, text in _downloads(subject)
        ],
    }


def _packed(values: Floats) -> str:
    return base64.b64encode(values.astype("<f8").tobytes()).decode()


def _route(subject: Subject) -> dict[str, Any]:
    stage = subject.stage
    return {
        "tracks": [{"times": _packed(track.times), "points": _packed(track.points)} for track in stage.tracks],
        "dimension": stage.dimension,
        "axes": stage.axes,
        "separation": stage.separation,
        "lengthExponent": stage.unit.exponent,
        "view": VIEW,
        "caveat": stage.caveat,
    }


def _schedule(subject: Subject) -> dict[str, Any] | None:
    if (traffic := subject.traffic) is None:
        return None
    return {"lanes": list(map(_packed, traffic.lanes)), "cycle": traffic.cycle, "shifted": bool(traffic.origin)}


def _uniform(subject: Subject) -> dict[str, Any] | None:
    if subject.schedule is None or subject.schedule.cycle_time is None or subject.uniform is None:
        return None
    return {"gap": subject.unit.count(subject.uniform), "text": rounded(subject.uniform)}


def _collision(subject: Subject) -> dict[str, Any] | None:
    hit = None if subject.verdict is None else subject.verdict.collision
    if hit is None or subject.traffic is None:
        return None
    time = max(hit.releases) if hit.time is None else hit.time
    places = [subject.stage.place(position).tolist() for position in hit.positions or ()]
    return {"time": subject.unit.count(time - subject.traffic.origin), "places": places}


def _band(subject: Subject, band: Band) -> dict[str, Any]:
    def contact(end: str, found: Contact) -> dict[str, Any]:
        here, there = (f"edge {edge} at {place_text(at)}" for edge, at in zip(found.edges, found.positions))
        places = [subject.stage.place(position).tolist() for position in found.positions]
        return {"text": f"Its {end} is set by beads on {here} and {there}.", "places": places}

    ends = zip(("start", "end"), band.contacts if subject.threads else ())
    return {
        "number": band.number,
        "threads": band.threads,
        "low": band.low,
        "high": band.high,
        "colour": band.colour,
        "text": band.text,
        "contacts": [contact(end, found) for end, found in ends if found],
        "stretches": subject.stretches.get(band.number, []),
    }


def _target(subject: Subject) -> dict[str, Any]:
    """What the player's score is measured by, and against."""
    result, loop = subject.result, subject.conditions.lap is not None
    if result is None:
        return {"measure": "count" if loop else "mean gap", "value": None, "label": "Optimum", "text": "not solved"}
    made = result.certificate
    measure, value = (made.goal.measure, made.value) if made.goal.kind != "mix" else ("mean gap", result.mean_gap)
    return {
        "measure": measure,
        "value": float(value) if made.goal.counts_beads else subject.unit.count(value),
        "label": f"{'Proved optimum' if result.optimal else 'Best found'} among {made.goal}",
        "text": rounded(value),
        "mix": made.goal.counts if made.goal.kind == "mix" else None,
    }


def _facts(subject: Subject) -> Iterator[tuple[str, str, str]]:
    """Each figure with its name and how far it can be trusted."""
    if (result := subject.result) is not None:
        made = result.certificate
        yield (
            made.goal.measure.capitalize(),
            rounded(made.value, 10),
            "Proved: the schedule reaches it with no collision",
        )
        side, past = ("Upper", "above") if made.goal.counts_beads else ("Lower", "below")
        yield f"{side} bound", rounded(made.bound, 10), f"Proved: among {made.goal}{made.conditions}, none is {past} it"
        why = "Proved: value and bound are exactly equal" if result.optimal else "A better schedule may exist"
        yield "Optimal", "yes" if result.optimal else "not proved", why
    elif subject.verdict is not None:
        yield "Feasible", "yes" if subject.verdict else "no", "Proved from the problem by the verifier"
        if (hit := subject.verdict.collision) and hit.time is not None and hit.distance is not None:
            yield "Collision", f"at time {rounded(hit.time)}", f"Proved: the beads are {rounded(hit.distance)} apart"
    if (schedule := subject.schedule) is not None:
        cycle = subject.conditions.lap or schedule.cycle_time
        shape = f"within {rounded(schedule.span)}" if cycle is None else f"every {rounded(cycle)}"
        yield "Schedule", f"{schedule.beads:,} {shape}", "Exact"
        if _uniform(subject) and subject.uniform is not None:
            gain = ratio(subject.uniform - schedule.mean_gap, schedule.mean_gap)
            compared = f"; this schedule carries {gain:.1%} more beads" * (gain > 0 and bool(subject.verdict))
            yield "Best uniform gap", rounded(subject.uniform, 10), f"Exact{compared}"
    if subject.threads:
        yield "Separation", rounded(subject.threads[0].separation, 10), "As given; it is each bead's diameter"


def _verify_options(subject: Subject) -> str:
    conditions = subject.conditions
    given = (("tick", conditions.tick), ("jitter", conditions.jitter))
    return "".join(f" --{name} {rational_text(x)}" for name, x in given if x) + " --loop" * (conditions.lap is not None)


def _downloads(subject: Subject) -> Iterator[tuple[str, str, str]]:
    if subject.result is not None:
        yield "Result", "result.json", to_text(result_json(subject.result))
        yield "Certificate", "certificate.json", dump_json(certificate_to_json(subject.result.certificate))
    elif subject.verdict is not None:
        yield "Verdict", "verdict.json", to_text(verdict_json(subject.verdict))
    several = isinstance(subject.problem, Junction)
    yield "Forbidden intervals", "forbidden.json", to_text(forbidden_json(subject.sets, several))
