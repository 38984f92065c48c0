"""Lower bounds that need no search: on the span of k gaps, and from the width of one interval."""

from exactbeads.model.certificate import SumStep, WidthStep
from exactbeads.reals import Real
from exactbeads.search.session import Session

_MAX_CHAIN = 300
_WIDTHS = 8


def _size(session: Session, span: Real) -> int:
    """A span as an integer. It only chooses among steps; the checker works out each step's value."""
    if id(span) not in session.span_sizes:
        session.span_sizes[id(span)] = span, span // (session.scene.scale / (1 << 50))
    return session.span_sizes[id(span)][1]


def _sizes(session: Session, thread: int) -> dict[int, int]:
    return {gaps: _size(session, span) for gaps, span in session.facts.spans[thread].items()}


def _best_split(sizes: dict[int, int], gaps: int) -> tuple[int, int]:
    """The largest sum of two known spans with this many gaps, and the first one's gaps."""
    parts = (part for part in range(1, gaps // 2 + 1) if part in sizes and gaps - part in sizes)
    return max(((sizes[part] + sizes[gaps - part], part) for part in parts), default=(0, 0))


def prove_spans(session: Session, thread: int, most: int) -> None:
    """Bound the span of every number of gaps up to `most`; past a few hundred, of `most` alone."""
    sizes = _sizes(session, thread)
    for gaps in range(2, min(most, _MAX_CHAIN) + 1):
        total, part = _best_split(sizes, gaps)
        if total > sizes.get(gaps, 0):
            session.prove(SumStep(thread, ((part, 1), (gaps - part, 1))))
            sizes[gaps] = _size(session, session.facts.spans[thread][gaps])
    if most > _MAX_CHAIN:
        part = max(range(1, _MAX_CHAIN + 1), key=lambda k: sizes[k] * (most // k) + sizes[most % k])
        if sizes[part] * (most // part) + sizes[most % part] > sizes.get(most, 0):
            session.prove(SumStep(thread, ((part, most // part), (most % part, 1))))


def telling_spans(session: Session, thread: int, most: int) -> list[int]:
    """The numbers of gaps whose bound says more than its parts do."""
    sizes = _sizes(session, thread)
    known = (gaps for gaps in range(1, min(most, _MAX_CHAIN) + 1) if gaps in sizes)
    return [gaps for gaps in known if sizes[gaps] > _best_split(sizes, gaps)[0] + 2]


def prove_widths(session: Session, thread: int, gaps: int = 0) -> None:
    """With `gaps`, use only the intervals that so many gaps must reach."""
    spans, known = session.scene.sets[thread, thread], session.facts.spans[thread]
    for number in sorted(range(1, len(spans)), key=lambda k: spans[k][0] - spans[k][1])[:_WIDTHS]:
        step = WidthStep(thread, number, gaps)
        if not gaps or (known[1] * gaps > spans[number][0] and step not in session.widths):
            session.widths.add(step)
            session.prove(step)
