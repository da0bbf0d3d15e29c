"""The table of claims, in the paper's order, with its errors last. `k` counts controls."""

from collections.abc import Callable
from functools import partial
from typing import Any

from circuits.contract import Role
from circuits.model import Block
from verify.api.catalog import build
from verify.api.costing import sample_constants
from verify.paper import adders, comparators, controls, counts, trading
from verify.paper.entry import Claim, at

_N = (1, 2, 3, 4, 5, 6, 7, 8, 9, 33, 128)
_FEW = (2, 3, 9, 64)
_DRAWN = (2, 5, 9)
_K = (1, 3)


def _named(name: str, **options: Any) -> Callable[..., Block]:
    def built(n: int, k: int | None = None, **more: Any) -> Block:
        return build(name, n, controls=k, **options, **more)

    return built


def _modular(name: str) -> Callable[..., Block]:
    def built(n: int, k: int | None = None) -> Block:
        const, modulus = sample_constants(n)
        return build(name, n, controls=k, const=const, modulus=modulus)

    return built


def _holds(
    source: str, statement: str, circuit: Callable[..., Block], **sizes: tuple[int, ...] | int
) -> Claim:
    return Claim(source, statement, at(circuit, **sizes))


# fmt: off
_CONTROLS = (
    _holds("Table 1", "Gidney's x += c, 3 clean qubits", _named("add-const", variant="vented"),
           n=_FEW),
    _holds("Lemma 1", "X under n controls, 1 dirty qubit", _named("mcx"), n=_N),
    Claim("Section 2.1", "that qubit is needed, by parity", count=counts.parity),
    _holds("Equation 2", "CᵏX from two incrementers", controls.equation_2, k=_DRAWN),
    _holds("Equation 3", "CᵏX from one comparator", controls.equation_3, k=_DRAWN),
    _holds("Figure 1b", "the ladder L₂", controls.figure_1b, n=_DRAWN),
    _holds("Lemma 2", "the fan-outs, no ancilla", _named("fanout"), n=_N, order=(1, 2)),
    _holds("Lemma 3", "L₁, no ancilla", _named("ladder", order=1), n=_N),
    _holds("Lemma 4", "L₂, n clean qubits", _named("ladder", order=2), n=_N),
    _holds("Corollary 1", "Lₖ, n clean qubits", _named("ladder"), n=_FEW, order=(3, 5)),
    _holds("Equations 9, 10", "a promise gate on zeros is U", controls.equation_10, n=_DRAWN),
    _holds("Equation 11", "a promise gate and its adjoint cancel", controls.equation_11, n=_DRAWN),
    _holds("Figure 2a", "CᵏU through a clean qubit",
           partial(controls.figure_2a, ancilla=Role.CLEAN), n=_DRAWN, k=_K),
    _holds("Figure 2a", "CᵏU through a dirty qubit",
           partial(controls.figure_2a, ancilla=Role.DIRTY), n=_DRAWN, k=_K),
    _holds("Figure 2b", "the controls as a weak promise", controls.figure_2b_clean, n=_DRAWN),
    _holds("Figure 2b", "the controls as a strong promise", controls.figure_2b_dirty, n=_DRAWN),
    _holds("Figure 3a", "V†UV needs controls on U alone", controls.figure_3a, n=_DRAWN, k=_K),
    _holds("Figure 3b", "V as a weak promise gate",
           partial(controls.figure_3bc, ancilla=Role.CLEAN), n=_DRAWN),
    _holds("Figure 3c", "V as a strong promise gate",
           partial(controls.figure_3bc, ancilla=Role.DIRTY), n=_DRAWN),
    _holds("Lemma 5", "controls on a layer, no ancilla", trading.lemma_5, n=_FEW, k=_K),
    _holds("Equation 13", "one control on a layer", controls.equation_13, n=_DRAWN),
    _holds("Equation 14", "k controls on a layer", controls.equation_14, n=_DRAWN, k=_K),
    _holds("Theorem 1, Corollary 2", "controls replace clean qubits",
           partial(trading.theorem_1, dirty=False), n=_FEW, k=(1, 3, 70)),
    _holds("Theorem 1, Corollary 2", "the same, with one dirty qubit",
           partial(trading.theorem_1, dirty=True), n=_FEW, k=(1, 3, 70)),
    _holds("Equation 15", "C³X from four Toffolis", controls.equation_15),
    _holds("Figure 4", "b += a with a carry out, no ancilla", _named("add"), n=_N),
    _holds("Equation 16", "its ladders need no controls", controls.equation_16, n=_DRAWN, k=(0, 2)),
    _holds("Corollary 3", "the controlled adder", _named("add"), n=_FEW, k=_K),
)

_COMPARATORS = (
    _holds("Figure 1c, Equation 18", "V₂ from two ladders", controls.figure_1c, n=_DRAWN),
    _holds("Corollary 4", "Lₖ as a strong promise gate", _named("promise-ladder"),
           n=_FEW, order=(2, 3)),
    _holds("Lemma 6, Figure 6", "V₂ as a strong promise gate", _named("promise-v"), n=_N),
    _holds("Equation 19", "one step of V₂", comparators.equation_19, n=_DRAWN),
    _holds("Equation 21", "V₂ in √n groups", comparators.equation_21, n=(9, 14)),
    _holds("Equation 22", "the groups side by side", comparators.equation_22, n=(9, 14)),
    _holds("Equation 23", "the groups as promise gates",
           partial(comparators.equation_22, promises=True), n=(9, 34)),
    _holds("Equation 24", "Toffolis on one target", comparators.equation_24, n=_DRAWN),
    _holds("Theorem 2", "z ^= a < b, no ancilla", _named("cmp"), n=_N),
    _holds("Corollary 5", "the controlled comparator", _named("cmp"), n=_FEW, k=_K),
    _holds("Equation 28", "controlled V₂, given a dirty qubit", comparators.equation_28,
           n=_DRAWN, k=_K),
    _holds("Theorem 3", "z ^= c < a for every c, 1 dirty qubit", _named("cmp-const"), n=_N),
    _holds("Equation 30", "a constant through n dirty qubits", comparators.equation_30, n=_DRAWN),
    _holds("Equation 31", "the chain in two halves", comparators.equation_31, n=_DRAWN),
    _holds("Equation 32", "each half borrows the other",
           partial(comparators.equation_31, borrowing=True), n=_DRAWN),
    _holds("Corollary 6", "the same comparator, controlled", _named("cmp-const"), n=_FEW, k=_K),
)

_ADDERS = (
    _holds("Figure 8a", "x += 1 by wide gates", adders.figure_8a, n=(2, 6)),
    _holds("Figure 8b", "x += 1, n - 2 clean qubits", adders.figure_8b, n=(2, 6)),
    _holds("Equation 34", "an incrementer in two parts", adders.equation_34, n=_DRAWN, k=_K),
    _holds("Equation 35", "complements turn +1 into -1", adders.equation_35, n=_DRAWN),
    _holds("Equation 36", "controlled +1 through a dirty qubit", adders.equation_36,
           n=_DRAWN, k=_K),
    _holds("Equation 37", "the controlled fan-out", adders.equation_37, n=_DRAWN, k=_K),
    _holds("Figure 9", "+1 as a strong promise gate", partial(adders.figure_8b, k=1), n=(2, 6)),
    _holds("Lemma 7", "the same in log depth, n - 1 promise qubits",
           _named("promise-inc", variant="linear"), n=_FEW, k=_K),
    _holds("Equation 38", "+1 in two halves", adders.equation_38, n=_DRAWN, k=_K),
    _holds("Lemma 8", "2⌈√n⌉ promise qubits, by Corollary 7", adders.lemma_8, n=_FEW),
    _holds("Equation 39", "+1 in √n groups", adders.equation_39, n=(9, 14)),
    _holds("Equation 40", "a carry is undone after +1", adders.equation_40, n=_DRAWN, k=_K),
    _holds("Equation 41", "the groups side by side", adders.equation_41, n=(9, 14)),
    _holds("Equation 42", "the groups as promise gates",
           partial(adders.equation_41, promises=True), n=(9, 34)),
    _holds("Equation 43", "one control on many of those", adders.equation_43, n=_DRAWN),
    _holds("Theorem 4", "x += 1, 1 dirty qubit", _named("inc"), n=_N),
    _holds("Equation 44", "its recursion, on weak promise gates", adders.equation_44, n=(9, 40)),
    _holds("Corollary 7", "the controlled incrementer", _named("inc"), n=_FEW, k=_K),
    _holds("Equation 47", "controls as the lowest bits", adders.equation_47, n=_DRAWN, k=_K),
    _holds("Theorem 5", "x += c for every c, 1 dirty qubit", _named("add-const"), n=_N),
    _holds("Figure 11", "its recursion", adders.figure_11, n=_DRAWN),
    _holds("Corollary 8", "the controlled constant adder", _named("add-const"), n=_FEW, k=_K),
    _holds("Equation 51", "complements turn +c into -c", adders.equation_51, n=_DRAWN),
    _holds("Equations 53, 54", "controlled +c from half of c", adders.equation_53, n=_DRAWN, k=_K),
    _holds("Figure 12", "x = (x + c) % N for every c and N", _named("mod-add"),
           n=(2, 3, 9, 32), k=(0, 2)),
    _holds("Section 6.2", "x = c * x % N on 2n + 2 qubits", _modular("mod-mul"), n=(3, 9, 32), k=1),
    _holds("Section 6.2", "x = x * c**e % N", _modular("mod-exp"), n=(3, 8)),
    _holds("Equation 58", "C³X through a clean qubit", controls.equation_58),
    Claim("Equations 61, 62", "depth and ancillae of L₂", count=counts.appendix_bounds),
)

_ERRORS = (
    Claim(
        "Equation 4", "Fₖ has k controls beside the shared one",
        printed=at(partial(controls.figure_1a, own_controls=1), n=5),
        flaw="Figure 1a, which is called F₁, does not meet that definition",
        repair="k - 1 controls beside the shared one",
        holds=at(controls.figure_1a, n=_DRAWN),
    ),
    Claim(
        "Figure 5", "z ^= a < b",
        printed=at(partial(comparators.figure_5, complemented="b"), n=5),
        flaw="it toggles on a > b",
        repair="put the X layers on a",
        holds=at(comparators.figure_5, n=_DRAWN),
    ),
    Claim(
        "Theorem 2, Equation 25", "2⌈√n⌉ wires are promise enough for Lemma 6",
        count=counts.theorem_2_promise,
        repair="split off twice as many",
        holds=at(comparators.equation_25, n=(2, 9, 40)),
    ),
    Claim(
        "Theorems 2, 4", "the recursions on 2⌈√n⌉ end",
        count=counts.recursions_shrink,
        repair="small widths take the plain circuits of Figures 1c and 8a",
        holds=at(_named("inc"), n=range(1, 9)),
    ),
    Claim(
        "Corollary 5, proof", "Equation 28 finds a dirty qubit when n > 1",
        printed=at(partial(comparators.equation_28, k=1), n=3, borrowed=range(5)),
        flaw="V₂ uses every wire, and borrowing any one of them changes the result",
        repair="make the top pair one wide gate, and borrow its carry wire for the rest",
        holds=at(_named("cmp"), n=_DRAWN, k=_K),
    ),
    Claim(
        "Figure 7", "z ^= c < a",
        printed=at(partial(comparators.figure_7, complemented="a"), n=5),
        flaw="it toggles on c > a",
        repair="complement c, not a",
        holds=at(comparators.figure_7, n=_DRAWN),
    ),
    Claim(
        "Lemma 7", "it holds for every n and k",
        count=counts.lemma_7_at_one_bit,
        repair="one promise qubit where n = 1 and k > 2",
        holds=at(_named("promise-inc", variant="linear"), n=1, k=(3, 4)),
    ),
    Claim(
        "Figure 10", "+1 as a strong promise gate",
        printed=at(_named("promise-inc", variant="sqrt-strong"), n=25),
        flaw="a group whose own promise is broken leaves bits that do not undo its carry",
        repair="it is a weak promise gate, which is enough for Theorem 4",
        holds=at(_named("promise-inc", variant="sqrt"), n=_N),
    ),
    Claim(
        "Figure 10, caption", "2⌊√n⌋ promise qubits",
        count=counts.figure_10_caption,
        repair="2⌈√n⌉, as in Lemma 8",
        holds=at(_named("promise-inc", variant="sqrt"), n=15),
    ),
    Claim(
        "Theorem 5, proof", "the two halves of Figure 11 run side by side",
        count=counts.halves_run_together,
        repair="take turns once, at the top, where each half lends the other its wires",
        holds=at(_named("add-const"), n=(64, 128)),
    ),
    Claim(
        "Section 6.2", "a multiplier's additions have one control",
        printed=at(partial(adders.singly_controlled_multiplier, c=3, modulus=7), n=3),
        flaw="each needs a bit of x, and then it also runs when the exponent's bit is 0",
        repair="two controls on each, which changes no growth rate and no qubit count",
        holds=at(_named("mod-mul", const=3, modulus=7), n=3, k=1),
    ),
    Claim(
        "Equations 57, 59, 63", "one round of the ladder Lₖ",
        printed=at(partial(controls.equation_57, adjoint=False), order=2),
        flaw="the rungs are drawn in the opposite order to Equation 5 and Figure 1b",
        repair="they are identities for the adjoint, which costs the same",
        holds=at(controls.equation_57, order=(2, 4), products=(0, 1)),
    ),
    Claim(
        "Equation 60", "L₂ has at most 3(C(n) - n + 1) Toffolis",
        count=counts.appendix_toffolis,
        repair="3C(n) - 2(n - 1): the outer gates are taken off twice, not three times",
        holds=at(_named("ladder", order=2), n=(3, 127)),
    ),
)
# fmt: on

CLAIMS = (*_CONTROLS, *_COMPARATORS, *_ADDERS, *_ERRORS)
