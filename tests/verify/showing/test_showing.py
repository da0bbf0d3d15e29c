"""`print(value)`, and what a notebook shows."""

from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest
from attrs import evolve

import verify
from tests.places import ROOT
from verify.gate.status import ClaimReport, Status
from verify.paper import table

ADDER, FAULTY = (ROOT / "examples" / name for name in ("adder.qasm", "faulty_adder.qasm"))
MARKUP = "<b id='x'>&amp;</b>"
SVG = "{http://www.w3.org/2000/svg}svg"


def page(value):
    """It must be well formed."""
    return fromstring(value._repr_html_())


def words(element):
    return "".join(element.itertext())


@pytest.fixture(scope="module")
def refuted():
    return verify.check(FAULTY, "b += a", clean="carry", cache=False)


def test_a_result_prints_as_its_report(refuted):
    assert str(refuted) == f"{refuted}" == verify.as_text(refuted)
    assert str(refuted.counterexample) in str(refuted) and str(refuted.cost) in str(refuted)
    assert str(refuted.counterexample).startswith("counterexample")
    assert repr(refuted).startswith("Result(")


def test_a_result_is_a_table_with_the_counterexample_on_the_files_own_gates(refuted):
    shown, example = page(refuted), refuted.counterexample
    rows = [[words(cell) for cell in row] for row in shown.iter("tr")]
    values = (str(side["b"]) for side in (example.inputs, example.expected, example.actual))
    assert ["refuted", "function"] in rows and ["b", *values, "wrong"] in rows
    assert verify.draw(FAULTY, format="svg", counterexample=example) in refuted._repr_html_()


def test_a_refuted_block_and_pair_are_drawn_too():
    builder = verify.Builder("empty")
    builder.register("x", 2)
    for result in (verify.prove(builder.build("x += 1")), verify.equiv(ADDER, FAULTY)):
        [picture] = page(result).iter(SVG)
        assert "should be" in words(picture)
    assert not list(page(verify.equiv(ADDER, ADDER)).iter(SVG))


def test_a_block_is_its_picture_or_says_why_not():
    block = verify.build("inc", 4)
    assert block._repr_svg_() == verify.draw(block, format="svg")
    assert block._repr_svg_() in block._repr_html_() and "x += 1" in words(page(block))
    for call, why in ((("add-const", 4), "needs a value for c"), (("mcx", 400), "too large")):
        assert verify.build(*call)._repr_svg_() is None and why in words(page(verify.build(*call)))


def test_a_survey_and_what_it_found():
    survey = verify.survey(ADDER)
    for text in (str(survey), words(page(survey)), str(survey.found), words(page(survey.found))):
        assert "found and proved" in text and "verify.check(circuit, 'b += a + carry')" in text
    assert "a[0..3], carry[0]" in str(survey) and "b[0..3]" in words(page(survey))


def test_a_checked_certificate():
    result = verify.check(ADDER, "b += a", clean="carry", certify=True)
    checked = verify.check_certificate(result.certificate)
    assert str(checked).startswith(f"proved: {result.claim}\nchecked ")
    assert result.claim in words(page(checked))


def test_names_stay_text_in_every_report(refuted):
    example = evolve(refuted.counterexample, inputs={MARKUP: 1}, detail=MARKUP, obligation=MARKUP)
    result = evolve(refuted, claim=MARKUP, notes=(MARKUP,), counterexample=example)
    found = verify.Found(MARKUP, {"clean": MARKUP}, result)
    claim = ClaimReport(MARKUP, Status.REFUTED, Path(), MARKUP, MARKUP, MARKUP, None, example)
    row = table.Row(MARKUP, MARKUP, table.Status.REPAIRED, MARKUP, result.cost, MARKUP, example)
    block = evolve(verify.build("inc", 2), name=MARKUP)
    reports = [
        result,
        example,
        found,
        verify.Survey((MARKUP,), (), (), (), result.cost, 0, MARKUP, (MARKUP,), result, found),
        verify.Checked(MARKUP, 1, (MARKUP,), 1, 0.0, (MARKUP,)),
        claim,
        verify.GateReport((claim,), 0.0),
        verify.PaperReport((row,), 0.0),
        verify.CostRow(MARKUP, MARKUP, 1, result.cost, (MARKUP,)),
    ]
    assert all(MARKUP in str(report) and "=(" not in str(report) for report in reports)
    for value in (*reports, block):
        assert MARKUP in words(page(value)) and page(value).find(".//*[@id]") is None
