"""What the `progress` callback is told."""

import pytest

import verify
from tests.places import ROOT
from tests.verify.runners.jobs import caller, flip

pytestmark = pytest.mark.parametrize("timeout", [None, 100])


def heard(function, *arguments, **keywords):
    calls = []
    return function(*arguments, progress=lambda *call: calls.append(call), **keywords), calls


def test_the_stages_are_named_in_order(timeout):
    faulty = ROOT / "examples" / "faulty_adder.qasm"
    _, calls = heard(verify.check, faulty, "b += a", clean="carry", timeout=timeout)
    stages = ["reading", "lifting", "proving", "replaying", "looking for hints"]
    assert list(dict.fromkeys(name for *_, name in calls if name in stages)) == stages
    assert all(0 <= done < total for done, total, _ in calls)


def test_the_count_is_full_once_and_at_the_end(timeout):
    result, calls = heard(verify.prove, verify.build("inc", 8), timeout=timeout)
    assert calls[-1][:2] == (len(result.lemmas),) * 2
    assert all(done < total for done, total, _ in calls[:-1])
    assert {lemma.name for lemma in result.lemmas} <= {name for *_, name in calls}


def test_it_is_not_full_while_opened_blocks_are_proved_again(timeout):
    broken = flip(broken=True)
    result, calls = heard(verify.prove, caller(broken, (broken,), flip()), timeout=timeout)
    assert result and "opened" in result.notes[0]
    assert all(done < total for done, total, _ in calls[:-1])


def test_a_callback_can_stop_the_work(timeout):
    with pytest.raises(ZeroDivisionError):
        verify.prove(flip(), timeout=timeout, progress=lambda *_: 1 / 0)
