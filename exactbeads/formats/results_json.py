"""The documents that `--json` prints. They hold Reals until `to_text` writes them."""

import math
from typing import Any

from exactbeads.formats.files import dump_json
from exactbeads.formats.problem_json import number_json
from exactbeads.model.forbidden import Contact, PairSets
from exactbeads.model.result import CheckResult, Result
from exactbeads.reals import Real
from exactbeads.reals.codec import encode
from exactbeads.reals.text import decimal_text


def to_text(document: dict[str, Any]) -> str:
    return dump_json(encode(document))


def _contact(contact: Contact | None) -> dict[str, Any] | None:
    if contact is None:
        return None
    return {
        "kind": contact.kind,
        "edges": contact.edges,
        "times": [decimal_text(Real(time), 20) for time in contact.times],
        "positions": [[decimal_text(Real(x), 20) for x in position] for position in contact.positions],
    }


def forbidden_json(sets: PairSets, several: bool) -> dict[str, Any]:
    """For several threads each key holds an object, with an entry such as "0,1" for each pair."""
    intervals = {f"{s},{t}": spans.intervals for (s, t), spans in sets.items()}
    contacts = {f"{s},{t}": [list(map(_contact, ends)) for ends in spans.contacts] for (s, t), spans in sets.items()}
    return {
        "intervals": intervals if several else intervals["0,0"],
        "contacts": contacts if several else contacts["0,0"],
    }


def result_json(result: Result) -> dict[str, Any]:
    goal, conditions = result.certificate.goal, result.certificate.conditions
    document: dict[str, Any] = {"goal": goal.kind}
    if goal.kind in ("all", "period"):
        document |= {"gaps": result.gaps, "mean_gap": result.mean_gap}
    elif goal.kind == "mix":
        document |= {"cycle_time": result.cycle_time, "releases": result.releases}
    else:
        document |= {"releases": result.releases, "span": result.span, "count": result.schedule.beads}
    if conditions.lap is not None:
        document["lap_time"] = conditions.lap
    if result.cycle_time is not None or conditions.lap is not None:
        document["throughput"] = result.throughput if math.isfinite(result.throughput) else None
    bound = {"upper_bound": result.upper_bound} if result.lower_bound is None else {"lower_bound": result.lower_bound}
    terms = {name: number_json(x) for name, x in (("tick", conditions.tick), ("jitter", conditions.jitter)) if x}
    return (
        document | bound | terms | {"optimal": result.optimal, "verified": result.verified, "stopped": result.stopped}
    )


def check_json(result: CheckResult) -> dict[str, Any]:
    return {"valid": result.valid, "claim": result.claim, "reason": result.reason}
