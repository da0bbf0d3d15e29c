"""Running Z3. Its proof logs cannot be checked, so a lemma that rests on it is decided again."""

from certificates.errors import RejectedError
from circuits.errors import UnsupportedError

Model = dict[str, int]


def find_model(script: str, *, bit_vectors: bool, effort: int = 0) -> Model | None:
    """Values for the unknowns, or None if there are none. `effort` 0 means no limit."""
    import z3  # slow to import, and most proofs never need it

    context = z3.Context()
    solver = z3.SolverFor("QF_BV", ctx=context) if bit_vectors else z3.Solver(ctx=context)
    solver.set(rlimit=effort)
    solver.from_string(script)
    answer = solver.check()
    if answer == z3.unsat:
        return None
    if answer != z3.sat:
        if "keyboard" in (reason := solver.reason_unknown()):
            raise KeyboardInterrupt
        raise UnsupportedError(f"Z3 gave no answer ({reason})")
    model = solver.model()
    values = {unknown.name(): model[unknown] for unknown in model.decls() if not unknown.arity()}
    return {
        name: int(value.as_binary_string(), 2) if z3.is_int_value(value) else int(z3.is_true(value))
        for name, value in values.items()
    }


def confirm(script: str, goal: str, *, bit_vectors: bool) -> None:
    try:
        model = find_model(script, bit_vectors=bit_vectors)
    except ImportError:
        raise RejectedError("only Z3 proved it, and Z3 cannot be imported") from None
    if model is not None:
        raise RejectedError(f"Z3 does not confirm {goal}")
