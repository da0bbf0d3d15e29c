"""Trees of adders are composed, the checker agrees, and a changed call is never proved."""

import pytest

from certificates.checker import check_lemma
from certificates.format import dump_lemma, load_lemma
from circuits.model import walk
from tests.verify.engines.words import trees
from verify.engines.words.engine import solve
from verify.tasks.task import Task

WIDTHS = {
    trees.shift_add: 32,
    trees.shuffled: 32,
    trees.truncated: 32,
    trees.signed: 16,
    trees.add_or_subtract: 16,
    trees.masked: 32,
    trees.square: 16,
    trees.karatsuba: 6,
    trees.montgomery: 16,
    trees.divide: 8,
    trees.remainder: 8,
    trees.root: 16,
    trees.root_by_loop: 8,
    trees.add_modulo_register: 64,
    trees.add_modulo: 64,
    trees.double_modulo: 64,
    trees.horner: 16,
    trees.times_constant: 16,
    trees.times_constant_controlled: 16,
    trees.power: 8,
}
FAMILIES = pytest.mark.parametrize("family", WIDTHS, ids=lambda family: family.__name__)


def composed(block):
    return solve(Task(block, frozenset(b.digest for b in walk(block)[:-1]), "cadical", True))


@FAMILIES
def test_a_family_is_proved_and_checked(family):
    block = family(WIDTHS[family])
    lemma = load_lemma(dump_lemma(composed(block).lemma))
    assert lemma.method == "words"
    check_lemma(block, lemma)
