"""Reading verify.toml."""

from pathlib import Path

import pytest

from circuits.errors import InputError
from tests.places import ROOT
from verify.gate import keys
from verify.gate.manifest import read_manifest

INC = '[[claim]]\nname = "a"\nconstruction = "inc"\nn = 4\n'
FILE = '[[claim]]\nname = "a"\nfile = "a.qasm"\nspec = ""\n'


def read(folder, text):
    (folder / "verify.toml").write_text(text, encoding="utf-8")
    return read_manifest(folder / "verify.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no claims"),
        ("claim = []", "no claims"),
        ("[claim]\nname = 'a'", "starts with [[claim]]"),
        ("[[claims]]\nname = 'a'", "unknown key 'claims'; did you mean 'claim'?"),
        ("[[claim", "not valid TOML"),
        ("version = 2\nnew = 1\n" + INC, "reads version 1, but got 2"),
        ("version = true\n" + INC, "reads version 1"),
        ("certificates = 1\n" + INC, "certificates must be text"),
        (
            INC + "max_tofoli = 3",
            "claim 'a': unknown key 'max_tofoli'; did you mean 'max_toffoli'?",
        ),
        (INC + "certificates = 'p'", "unknown key 'certificates'"),
        (INC + "spec = 'x += 2'", "a construction takes no 'spec'"),
        (INC + "file = 'a.qasm'", "but got construction and file"),
        (INC + "max_gates = -1", "max_gates must be a whole number, 0 or more, but got -1"),
        (INC + "max_gates = true", "max_gates must be a whole number"),
        (INC + "max_gates = [1]", "needs a list for n of the same length"),
        (INC + "max_gates = 1\nmax-gates = 2", "given twice"),
        (INC + "const = 'five'", "const must be a whole number"),
        (INC + "engine = 'minisat'", "engine must be cadical or z3"),
        (INC + "timeout = nan", "timeout must be a number"),
        (INC + "flat = 'false'", "flat must be true or false"),
        (INC + INC.replace('"a"', '"A"'), "'a' is taken"),
        (INC.replace("4", "[4, 4]"), "'a-4' is taken"),
        (INC.replace("4", "[]"), "n must be a whole number"),
        (INC.replace("n = 4", ""), "needs a value for n"),
        (INC.replace('name = "a"', ""), "claim 1: needs a value for name"),
        (INC.replace('"a"', '"a\\nb"'), "one line of printable text"),
        ("[[claim]]\nname = 'a'", "but got none"),
        (FILE.replace('spec = ""', ""), "needs a value for spec"),
        (FILE + "n = [1, 2]", "exactly when its path has {n}"),
        (FILE + "controls = 1", "a file takes no 'controls'"),
        (FILE + "equiv = 'b.qasm'", "spec or equiv"),
        (FILE + "map = 'a=b'", "map needs equiv"),
        (FILE + "reg = ['a=q', 'a=r']", "each name once"),
    ],
)
def test_a_bad_manifest_is_one_line(tmp_path, text, message):
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert message in str(caught.value)
    assert str(caught.value).startswith(str(tmp_path)) and "\n" not in str(caught.value)


def test_widths_fill_in_names_paths_and_budgets(tmp_path):
    text = """
        [[claim]]
        name = "add"
        file = "add{n}.qasm"
        spec = "b = (a + b) % 2**{n}"
        reg = ["a=q"]
        n = [8, 16]
        max_gates = [10, 20]
        max_depth = 5
    """
    _, claim = read(tmp_path, text)
    assert (claim.name, claim.source) == ("add-16", "add16.qasm")
    assert claim.arguments == {"spec": "b = (a + b) % 2**16", "reg": {"a": "q"}}
    assert claim.budgets == {"gates": 20, "depth": 5}
    assert claim.certificate == tmp_path / "proofs" / "add-16.cert"


def test_no_name_leaves_the_folder_or_meets_another(tmp_path):
    names = ["../up", "/root", "a/b", "a_b", "a b", "a\\b", "..", ".a", "a", "nul", "é", "e\u0301"]
    names += ["C:x", "x" * 300, "x" * 301]
    text = "".join(INC.replace('"a"', f"'{name}'") for name in names)
    paths = [claim.certificate for claim in read(tmp_path, text)]
    assert {path.resolve().parent for path in paths} == {tmp_path.resolve() / "proofs"}
    assert len({path.name.lower() for path in paths}) == len(names)
    assert all(path.name.isascii() and len(path.name) < 130 for path in paths)
    assert "nul.cert" not in {path.name for path in paths}


def test_the_sample_and_the_docs_have_every_key():
    sample = (Path(__file__).parent / "sample-v1.toml").read_text().replace("-", "_")
    docs = (ROOT / "docs/gate.md").read_text(encoding="utf-8")
    assert [key for key in keys.READERS if f"\n{key} = " not in sample] == []
    assert [key for key in keys.READERS if f"`{key}`" not in docs] == []
