"""Pictures of circuits that measure."""

from xml.etree import ElementTree

import verify
from circuits import formats
from circuits.draw.diagram import lay_out
from tests.places import ROOT
from tests.verify.cli.run import run

ADDER = ROOT / "examples" / "measured_adder.kmx"


def test_a_block_shows_each_measurement_and_its_bit(tmp_path):
    text = run("draw", "add", "--n", 4, "--variant", "measured").out
    assert (text.count("[MX]"), text.count("▼"), text.count("[Z]")) == (3, 3, 3)
    assert [line.split()[0] for line in text.splitlines() if "▼" in line] == ["m0", "m1", "m2"]
    assert run("draw", ADDER, "-o", picture := tmp_path / "adder.svg").code == 0
    assert "MX" in ElementTree.parse(picture).getroot().itertext()


def test_the_values_follow_the_results():
    block = verify.build("add", 2, variant="measured")
    for result in (0, 1):
        assert lay_out(formats.read(ADDER), None, (), (1, 0, 0, 1, 0, 0, 0, result)).values[-1] == (
            f"1000100{result}"
        )
        assert lay_out(block, None, (), (1, 0, 1, 0, 0, 0, result)).values[-1] == f"100100{result}"


def test_a_leak_is_drawn_with_its_result(tmp_path):
    (leaky := tmp_path / "leaky.kmx").write_text(ADDER.read_text().replace("CZ q0 q3 if b0", ""))
    example = verify.check(leaky, "b += a").counterexample
    (row,) = (r for r in str(verify.draw(leaky, counterexample=example)).splitlines() if "▼" in r)
    assert "0" in row[2 : row.index("▼")] and "1" in row[row.index("▼") :]


def test_a_leading_reset_acts_once():
    program = formats.parse("OPENQASM 3; qubit[2] q; reset q[0]; x q[0]; cx q[0], q[1];")
    assert lay_out(program, None, (), (0, 0)).values == ("00", "10", "11")
