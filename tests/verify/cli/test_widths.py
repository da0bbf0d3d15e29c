"""`--n` with several widths."""

import pytest

from tests.verify.cli.run import refusal, run
from verify.tasks.deadline import Deadline

WRONG = ("promise-inc", "--variant", "sqrt-strong", "--jobs", 1)


def test_a_run_of_proved_widths_is_one_line():
    ran = run("inc", "--n", "1..4,0x6,3", "--jobs", 1)
    assert ran.code == 0
    assert ran.out.splitlines()[:4] == [
        "proved: inc, at 5 widths",
        "  proved   n = 1..4,6",
        "",
        "claim   at n = 6: x += 1 on x[6], dirty g[1]",
    ]


def test_one_refuted_width_sets_the_exit_code_and_is_shown():
    ran = run(*WRONG, "--n", "2..3,17,4")
    assert ran.code == 1
    assert ran.out.splitlines()[:4] == [
        "refuted: promise-inc (sqrt-strong), at 1 of 4 widths",
        "  proved   n = 2..3",
        "  refuted  n = 17: breaks 'promise preserved'",
        "  proved   n = 4",
    ]
    assert "<- wrong" in ran.out


def test_json_has_each_widths_own_result():
    report, single = (run(*WRONG, "--n", n, "--json").json for n in ("2,17", 17))
    assert report["verdict"] == "refuted"
    assert [(w["n"], w["verdict"]) for w in report["widths"]] == [(2, "proved"), (17, "refuted")]
    assert report["widths"][1].keys() == single.keys() | {"n"}
    assert report["widths"][1]["claim"] == single["claim"]


@pytest.mark.parametrize(("first", "verdict", "code"), [(2, "proved", 3), (17, "refuted", 1)])
def test_the_time_out_is_for_all_widths_and_hides_no_refutation(first, verdict, code, monkeypatch):
    from verify.cli import widths

    attempt = widths._in_time

    def use_up_the_time(*arguments):
        result = attempt(*arguments)
        monkeypatch.setattr(Deadline, "left", 0.0)
        return result

    monkeypatch.setattr(widths, "_in_time", use_up_the_time)
    ran = run(*WRONG, "--n", f"{first},20..900", "--timeout", 500)
    assert ran.code == code and f"  {verdict:7}  n = {first}" in ran.out
    assert "  unknown  n = 20..900: timed out after 500 s" in ran.out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("inc --n 4..2", "a range runs upwards"),
        ("inc --n 4..", "but got '4..'"),
        ("inc --n 1..1000000000000", "to at most 65,536"),
        ("inc --n 1..2..3", "expected a whole number"),
        ("inc --n 1,,2", "expected a whole number"),
        ("inc --n 60000,0", "from 1 to 65,536, but got 0"),
        ("add-const --n 4,2 --const 9", "at n = 2: add-const: const must"),
        ("inc --n 1,2 --cert some.cert", "--cert is for one width"),
        ("inc --n 1,2 --timeout -1", "time"),
    ],
)
def test_bad_widths(call, message):
    assert message in refusal(*call.split())


def test_cost_takes_ranges_too():
    rows = run("cost", "mcx", "--n", "3..5,8", "--json").json["rows"]
    assert [row["n"] for row in rows] == [3, 4, 5, 8]
