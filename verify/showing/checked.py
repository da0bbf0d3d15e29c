"""What a certificate was found to prove."""

from collections.abc import Iterator

from certificates.checker import Checked
from verify.results.report import Paint, families, headline, labelled, plural
from verify.showing import markup


def lines(checked: Checked, paint: Paint) -> Iterator[str]:
    yield headline("proved", checked.claim, paint)
    yield from (labelled(*fact) for fact in facts(checked))


def html(checked: Checked) -> markup.Html:
    head = markup.heading(markup.badge("proved"), " ", markup.code(checked.claim))
    return markup.joined([head, markup.facts(facts(checked))])


def facts(checked: Checked, circuit: str | None = None) -> Iterator[tuple[str, str]]:
    proofs = f"{plural(checked.lemmas, 'lemma')}, {plural(checked.proofs, 'LRAT proof')}"
    yield "checked", proofs if checked.lemmas else "every input, by simulating it again"
    if checked.z3_lemmas:
        yield "by Z3", f"run again on {families(checked.z3_lemmas)}"
    if checked.bdd_lemmas:
        yield "by BDD", f"built again for {families(checked.bdd_lemmas)}"
    if circuit is not None:
        yield "gates", f"exactly those of {circuit}"
    yield from (("note", note) for note in checked.notes)
