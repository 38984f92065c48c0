"""Certificates as JSON, format version 1 (docs/certificates.md). The reader takes nothing on trust."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from exactbeads.formats.files import Source, decode, dump_json, parse_json, read_bytes, write_text
from exactbeads.formats.problem_json import check_keys, number_json, problem_from_json, problem_to_json
from exactbeads.model import certificate as model
from exactbeads.model import limits
from exactbeads.model.certificate import Certificate, Step, Tree
from exactbeads.model.errors import InputError, MalformedCertificateError, located, quoted
from exactbeads.model.forbidden import ForbiddenSet, Interval, PairSets
from exactbeads.model.problem import Conditions, Goal, Problem
from exactbeads.model.schedule import Schedule
from exactbeads.reals.codec import Reader, encode

FORMAT, VERSION, END = "exactbeads certificate", 1, "end of certificate"
_KEYS = ("format", "version", "claim", "problem", "forbidden", "schedule", "proof", "end")
_CLAIM_KEYS = ("goal", "size", "tick", "jitter", "value", "bound", "optimal")
_RULES: dict[str, Any] = {
    "sum": model.SumStep,
    "width": model.WidthStep,
    "clique": model.CliqueStep,
    "states": model.StatesStep,
    "batch": model.BatchStep,
    "prefix": model.PrefixStep,
    "cycle": model.CycleStep,
}


def certificate_to_json(certificate: Certificate) -> dict[str, Any]:
    goal, conditions = certificate.goal, certificate.conditions
    size = list(goal.counts) if goal.kind == "mix" else goal.counts[0] if goal.counts else goal.window
    claim = [goal.kind, size, conditions.tick and number_json(conditions.tick), number_json(conditions.jitter)]
    problem = problem_to_json(certificate.problem)
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "claim": dict(zip(_CLAIM_KEYS, [*claim, certificate.value, certificate.bound, certificate.optimal])),
        "problem": problem if "forbidden" in problem else None,  # coordinates hold no Reals to look for
        "forbidden": [
            {"threads": list(pair), "intervals": spans.intervals} for pair, spans in certificate.forbidden.items()
        ],
        "schedule": {"releases": certificate.schedule.lanes, "cycle_time": certificate.schedule.cycle_time},
        "proof": list(map(_step_json, certificate.proof)),
    }
    document = encode(document, decimals=False)
    for entry, step in zip(document["proof"], certificate.proof):  # millions of numbers, with no Real among them
        if isinstance(step, model.BatchStep | model.PrefixStep | model.CycleStep):
            entry["tree"] = list(step.tree.tokens)
    return {**document, "problem": document["problem"] or problem, "end": END}


def _step_json(step: Step) -> dict[str, Any]:
    entry: dict[str, Any] = {"rule": next(name for name, kind in _RULES.items() if type(step) is kind)}
    for field in fields(step):
        value = getattr(step, field.name)
        if isinstance(value, Tree):
            entry |= {"premises": [x for premise in value.premises for x in premise], "tree": None}
        elif field.name == "states":
            entry["states"] = [x for state, lead in value for x in (f"{state:x}", lead)]
        elif field.name in ("parts", "counts"):
            entry[field.name] = [list(item) if isinstance(item, tuple) else item for item in value]
        else:
            entry[field.name] = value
    return entry


def write_certificate(certificate: Certificate, path: Source) -> None:
    write_text(path, dump_json(certificate_to_json(certificate)))


def read_certificate(source: Source | dict[str, Any]) -> Certificate:
    try:
        if isinstance(source, dict):
            return _certificate(source)
        with located(str(source)):
            return _certificate(parse_json(decode(read_bytes(source))))
    except InputError as error:
        raise MalformedCertificateError(str(error)) from None


def _certificate(document: Any) -> Certificate:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("this is not an exactbeads certificate; `solve --certificate FILE` writes one")
    if type(document.get("version")) is not int or document["version"] != VERSION:
        raise InputError(f"its format version is {quoted(document.get('version'))}; this release reads {VERSION}")
    check_keys(document, (*_KEYS, "sums"), _KEYS)
    if document["end"] != END:
        raise InputError("its end mark is wrong")
    reader = Reader(document.get("sums"))
    with located("problem"):
        problem = problem_from_json(document["problem"], reader=reader)
    with located("claim"):
        claim = document["claim"]
        check_keys(claim, _CLAIM_KEYS, _CLAIM_KEYS)
        goal = _goal(problem, claim["goal"], claim["size"], reader)
        conditions = Conditions.of(problem, claim["tick"], claim["jitter"], goal.kind == "loop")
        value, bound = reader.read(claim["value"]), reader.read(claim["bound"])
        if not isinstance(claim["optimal"], bool):
            raise InputError('"optimal" must be true or false')
    with located("forbidden"):
        sets = _sets(document["forbidden"], reader)
    with located("schedule"):
        check_keys(document["schedule"], ("releases", "cycle_time"), ("releases", "cycle_time"))
        lanes = [list(map(reader.read, _list(lane))) for lane in _list(document["schedule"]["releases"])]
        cycle = document["schedule"]["cycle_time"]
        schedule = Schedule(releases=lanes, cycle_time=None if cycle is None else reader.read(cycle))
    proof = []
    for number, entry in enumerate(_list(document["proof"]), 1):
        with located(f"step {number}"):
            proof.append(_step(entry, reader))
    return Certificate(problem, conditions, goal, value, bound, claim["optimal"], schedule, sets, tuple(proof))


def _goal(problem: Problem, kind: Any, size: Any, reader: Reader) -> Goal:
    if kind in ("all", "loop") and size is None:
        goal = Goal.of(problem, loop=kind == "loop")
    elif kind in ("period", "beads", "window", "mix") and size is not None:
        goal = Goal.of(problem, **{kind: reader.read(size) if kind == "window" else size})  # type: ignore[arg-type]
    else:
        raise InputError(f"the goal {quoted(kind)} with the size {quoted(size)} is not known")
    if goal.kind != kind:
        raise InputError('the goal for several threads must be "mix"')
    return goal


def _list(value: Any, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise InputError(f"expected a list{f' of {length}' if length else ''}, not {quoted(value)}")
    return value


def _wholes(value: Any, length: int | None = None) -> list[int]:
    limits.within(len(_list(value, length)), limits.MAX_PROOF_TOKENS, "numbers in one list")
    if not set(map(type, value)) <= {int}:
        raise InputError("expected whole numbers")
    return value  # type: ignore[no-any-return]


def _whole(value: Any) -> int:
    return _wholes([value])[0]


def _intervals(value: Any, reader: Reader) -> list[Interval]:
    return [(reader.read(low), reader.read(high)) for low, high in (_list(pair, 2) for pair in _list(value))]


def _sets(entries: Any, reader: Reader) -> PairSets:
    sets: PairSets = {}
    for entry in _list(entries):
        check_keys(entry, ("threads", "intervals"), ("threads", "intervals"))
        s, t = _wholes(entry["threads"], 2)
        if (s, t) in sets:
            raise InputError(f"the threads {s},{t} are listed twice")
        sets[s, t] = ForbiddenSet.of(_intervals(entry["intervals"], reader), signed=s != t)
    return dict(sorted(sets.items()))


def _states(value: Any) -> list[tuple[int, int]]:
    states, leads = _list(value)[::2], _wholes(value[1::2], (len(value) + 1) // 2)
    if not all(isinstance(state, str) and state and not state.strip("0123456789abcdef") for state in states):
        raise InputError("a state must be hexadecimal text")
    return [(int(state, 16), lead) for state, lead in zip(states, leads)]


def _tree(entry: dict[str, Any]) -> Tree:
    flat = _wholes(entry["premises"])
    if len(flat) % 3:
        raise InputError("the premises must come in threes")
    return Tree(list(zip(flat[::3], flat[1::3], flat[2::3])), _wholes(entry["tree"]))


def _step(entry: Any, reader: Reader) -> Step:
    rule = entry.get("rule") if isinstance(entry, dict) else None
    if not isinstance(rule, str) or rule not in _RULES:
        raise InputError(f"the rule {quoted(rule)} is not one of {', '.join(_RULES)}")
    names = [field.name for field in fields(_RULES[rule])]
    keys = ["rule", *names, *["premises"] * ("tree" in names)]
    check_keys(entry, keys, keys)
    readers: dict[str, Callable[[Any], Any]] = {
        **dict.fromkeys(("thread", "gaps", "interval"), _whole),
        "bound": reader.read,
        "grid": reader.read,
        "counts": _wholes,
        "parts": lambda parts: [tuple(_wholes(part, 2)) for part in _list(parts)],
        "pieces": lambda pieces: _intervals(pieces, reader),
        "states": _states,
        "tree": lambda _: _tree(entry),
    }
    step: Step = _RULES[rule](*(readers[name](entry[name]) for name in names))
    return step
