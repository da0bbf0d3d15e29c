"""A cost, or a row of a table of them."""

from collections.abc import Iterator

from circuits.cost.tree import Cost
from verify.api.costing import CostRow
from verify.results.report import Paint, cost_text, labelled, unpainted
from verify.showing.markup import Html, heading, joined


def lines(value: Cost | CostRow, paint: Paint) -> Iterator[str]:
    if isinstance(value, Cost):
        yield cost_text(value)
        return
    yield f"{value.name} ({value.variant}), n = {value.n}: {cost_text(value.cost)}"
    yield from (labelled("note", note) for note in value.notes)


def html(value: Cost | CostRow) -> Html:
    return joined(map(heading, lines(value, unpainted)))
