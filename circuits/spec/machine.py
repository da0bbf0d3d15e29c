"""The one interpreter of specs.

A reading says how to read and write wires and how to apply a dozen operators to its terms.
Everything else is reduced to those here and in `arithmetic.py`, once for all readings.
"""

import ast
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence

from circuits.spec.arithmetic import Arithmetic, T
from circuits.spec.numbers import OPERATORS, ArithmeticLimitError, check_width
from circuits.spec.syntax import SpecError, listed

Wires = tuple[int, ...]

MAX_STEPS = 1 << 20

# Updates that are undone by another one, and that do nothing when their operand is 0.
_UNDO: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.BitXor: ast.BitXor,
}


class NotReversibleError(Exception):
    """The spec is not a list of updates that can be undone one by one."""


class Machine(Arithmetic[T]):
    """Runs statements on registers, which are views of wires that the reading holds."""

    def __init__(self, registers: Mapping[str, Wires]) -> None:
        self.registers = registers
        self._temporaries: dict[str, T | int] = {}
        self._counters: dict[str, int] = {}
        self._reads: list[Wires] = []
        self._steps = 0

    @abstractmethod
    def read(self, wires: Wires) -> T | int:
        """The unsigned number on these wires, lowest bit first."""

    @abstractmethod
    def write(self, wires: Wires, value: T | int) -> None:
        """Store the value's lowest bits."""

    # Statements

    def run(self, body: Sequence[ast.stmt], when: T | int = 1) -> None:
        """Run the statements. Where `when` is 0, no wire changes."""
        for node in self._unroll(body, backwards=False):
            if isinstance(node, ast.AugAssign):
                self._update(node, type(node.op), when)
                continue
            assert isinstance(node, ast.Assign)
            values = [self.value(part) for part in _parts(node.value)]
            for target, value in zip(_parts(node.targets[0]), values, strict=True):
                self._assign(target, value, when)

    def run_backwards(self, body: Sequence[ast.stmt], when: T | int = 1) -> None:
        """Find the input from the output, for updates whose operand does not read their target."""
        if any(isinstance(part, ast.Assign) for node in body for part in ast.walk(node)):
            raise NotReversibleError
        for node in self._unroll(body, backwards=True):
            if not isinstance(node, ast.AugAssign) or type(node.op) not in _UNDO:
                raise NotReversibleError
            wires = self._view(node.target)
            if wires is None:
                raise NotReversibleError
            self._update(node, _UNDO[type(node.op)], when)
            if not all(map(set(wires).isdisjoint, self._reads[1:])):
                raise NotReversibleError

    def assigned(self, body: Sequence[ast.stmt]) -> set[int]:
        """The wires that the statements write, which never depend on the input."""
        wires: set[int] = set()
        for node in self._unroll(body, backwards=False):
            assert isinstance(node, ast.Assign | ast.AugAssign)
            for target in _parts(node.targets[0] if isinstance(node, ast.Assign) else node.target):
                wires.update(self._view(target) or ())
        return wires

    def _unroll(self, body: Sequence[ast.stmt], backwards: bool) -> Iterator[ast.stmt]:
        for node in reversed(body) if backwards else body:
            if not isinstance(node, ast.For):
                self._reads.clear()
                yield node
                continue
            assert isinstance(node.target, ast.Name) and isinstance(node.iter, ast.Call)
            name, bounds = node.target.id, [self._fixed(bound) for bound in node.iter.args]
            if name in self.registers or name in self._counters or name in self._temporaries:
                raise SpecError(node.target, "a loop needs a new name to count with")
            if bounds[2:] == [0]:
                raise SpecError(node.iter, "a step cannot be 0")
            self._steps += len(range(*bounds)[: MAX_STEPS + 1]) * len(node.body)
            if self._steps > MAX_STEPS:
                raise SpecError(node.iter, f"a spec's loops may run {MAX_STEPS:,} statements")
            for self._counters[name] in range(*bounds)[:: -1 if backwards else 1]:
                yield from self._unroll(node.body, backwards)
            self._counters.pop(name, None)

    def _update(self, node: ast.AugAssign, op: type[ast.AST], when: T | int) -> None:
        old, operand = self.value(node.target), self.value(node.value)
        if op in _UNDO:  # gating the operand, not the result, keeps carry chains recognisable
            operand, when = self.choose(when, operand, 0), 1
        try:
            self._assign(node.target, self.apply(op, old, operand), when)
        except ArithmeticLimitError as error:
            raise SpecError(node, str(error)) from None

    def _assign(self, target: ast.expr, value: T | int, when: T | int) -> None:
        if (wires := self._view(target)) is not None:
            self.write(wires, value if when == 1 else self.choose(when, value, self.read(wires)))
        elif isinstance(target, ast.Name) and target.id not in self._counters:
            self._temporaries[target.id] = value
        else:
            raise SpecError(target, "only a temporary or fixed bits of a register can be assigned")

    # Expressions

    def look_up(self, index: T | int, entries: Sequence[ast.expr]) -> T | int:
        """An entry of a table, or 0 past either end."""
        known = index if isinstance(index, int) else None
        result: T | int = 0
        for i, entry in enumerate(entries):
            if known in (None, i) or not isinstance(entry, ast.Constant):  # which may raise
                result = self.choose(self.apply(ast.Eq, index, i), self.value(entry), result)
        return result

    def value(self, node: ast.expr) -> T | int:
        try:
            return self._value(node)
        except ArithmeticLimitError as error:
            raise SpecError(node, str(error)) from None

    def _value(self, node: ast.expr) -> T | int:
        if (wires := self._view(node)) is not None:
            self._reads.append(wires)
            return self.read(wires)
        match node:
            case ast.Name(name):
                return self._lookup(name, node)
            case ast.Constant(int(number)):
                return int(number)
            case ast.BinOp(left, op, right):
                if isinstance(op, ast.Mod) and (power := self._modular_power(node)) is not None:
                    return power
                return self.apply(type(op), self.value(left), self.value(right))
            case ast.UnaryOp(unary, operand):
                return self._unary(unary, self.value(operand))
            case ast.Compare(left, orders, others):
                values = [self.value(part) for part in (left, *others)]
                result: T | int = 1
                for order, a, b in zip(orders, values, values[1:], strict=False):
                    result = self.choose(result, self._compare(order, a, b), 0)
                return result
            case ast.BoolOp(connective, parts):
                result = self.value(parts[0])
                for other in map(self.value, parts[1:]):
                    pair = (other, 0) if isinstance(connective, ast.And) else (result, other)
                    result = self.choose(result, *pair)
                return result
            case ast.IfExp(test, yes, no):
                return self.choose(self.value(test), self.value(yes), self.value(no))
            case ast.Subscript(whole, index):
                return self._subscript(whole, index)
            case ast.Call(ast.Name(name), arguments):
                return self._function(name, arguments)
        raise AssertionError(f"the parser admitted {node}")

    def _lookup(self, name: str, node: ast.expr) -> T | int:
        if name in self._counters:
            return self._counters[name]
        if name in self._temporaries:
            return self._temporaries[name]
        raise SpecError(node, f"unknown name (the registers are {listed(self.registers)})")

    def _constant(self, node: ast.expr) -> int | None:
        """The value of arithmetic on numbers and loop counters alone. All readings agree on it."""
        if isinstance(node, ast.Name):
            return self._counters.get(node.id)
        if isinstance(node, ast.Constant):
            return int(node.value) if isinstance(node.value, int) else None
        if isinstance(node, ast.BinOp):
            a, b = self._constant(node.left), self._constant(node.right)
            try:
                return None if a is None or b is None else OPERATORS[type(node.op)](a, b)
            except ArithmeticLimitError as error:
                raise SpecError(node, str(error)) from None
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Invert):
            a = self._constant(node.operand)
            return None if a is None else -a if isinstance(node.op, ast.USub) else ~a
        return None

    def _fixed(self, node: ast.expr) -> int:
        if (number := self._constant(node)) is None:
            raise SpecError(node, "expected arithmetic on numbers and loop counters alone")
        return number

    def _size(self, node: ast.expr, least: int) -> int:
        if (number := self._fixed(node)) < least:
            raise SpecError(node, f"expected at least {least}")
        check_width(number)
        return number

    def _view(self, node: ast.expr) -> Wires | None:
        """The wires of a register, or of a fixed bit or slice of one."""
        if isinstance(node, ast.Name):
            return self.registers.get(node.id)
        if not isinstance(node, ast.Subscript) or (wires := self._view(node.value)) is None:
            return None
        if isinstance(node.slice, ast.Slice):
            parts = (node.slice.lower, node.slice.upper, node.slice.step)
            lower, upper, step = (self._fixed(part) if part else None for part in parts)
            if step == 0 or max(abs(lower or 0), abs(upper or 0)) > len(wires):
                raise SpecError(node, f"not a slice of {len(wires)} bits")
            start, stop, step = slice(lower, upper, step).indices(len(wires))
            if (stop - start) * step < 0:  # it would be empty, and the spec would say nothing
                raise SpecError(node, "a slice is written [low:high], and [::-1] reverses it")
            return wires[lower:upper:step]
        if (index := self._constant(node.slice)) is None:
            return None
        if not -len(wires) <= index < len(wires):
            raise SpecError(node, f"not one of {len(wires)} bits")
        return (wires[index],)

    def _unary(self, op: ast.unaryop, a: T | int) -> T | int:
        if isinstance(op, ast.Not):
            return self.apply(ast.Eq, a, 0)
        if isinstance(op, ast.Invert):
            return self.apply(ast.BitXor, a, -1)
        return self.apply(ast.Sub, 0, a) if isinstance(op, ast.USub) else a

    def _compare(self, op: ast.cmpop, a: T | int, b: T | int) -> T | int:
        if isinstance(op, ast.Gt | ast.LtE):
            a, b = b, a
        result = self.apply(ast.Eq if isinstance(op, ast.Eq | ast.NotEq) else ast.Lt, a, b)
        negated = isinstance(op, ast.NotEq | ast.LtE | ast.GtE)
        return self.apply(ast.Eq, result, 0) if negated else result

    def _subscript(self, whole: ast.expr, index: ast.expr) -> T | int:
        if isinstance(whole, ast.List):
            return self.look_up(self.value(index), whole.elts)
        if not isinstance(index, ast.Slice):
            if (self._constant(index) or 0) < 0:
                raise SpecError(index, "only a register has a top bit to count back from")
            return self._low(self.apply(ast.RShift, self.value(whole), self.value(index)), 1)
        if index.step:
            raise SpecError(index.step, "only a register can be sliced with a step")
        start = self._size(index.lower, 0) if index.lower else 0
        rest = self.apply(ast.RShift, self.value(whole), start)
        return self._low(rest, self._size(index.upper, start) - start) if index.upper else rest

    def _modular_power(self, node: ast.BinOp) -> T | int | None:
        """`a * c**e % N` by square and multiply, since `c**e` itself fits in no memory."""
        factor: ast.expr = ast.Constant(1)
        power = node.left
        if isinstance(power, ast.BinOp) and isinstance(power.op, ast.Mult):
            pair = (power.left, power.right)
            factor, power = pair if self._as_power(power.right, node.right) else pair[::-1]
        if (operands := self._as_power(power, node.right)) is None:
            return None
        base, exponent = operands
        square, modulus = self._constant(base), self._constant(node.right)
        wires = self._view(exponent)
        if square is None or not modulus or wires is None:
            return None
        self._reads.append(wires)
        result = self.value(factor)
        bits, squares = [self.read((wire,)) for wire in wires], [square % modulus]
        for _ in wires[1:]:
            squares.append(squares[-1] ** 2 % modulus)
        for i in self.order(bits):
            product = self.apply(ast.Mod, self.apply(ast.Mult, squares[i], result), modulus)
            result = self.choose(bits[i], product, result)
        return self.apply(ast.Mod, result, modulus)

    def _as_power(self, node: ast.expr, modulus: ast.expr) -> tuple[ast.expr, ast.expr] | None:
        """The base and the exponent, if the node is congruent to a power."""
        match node:
            case ast.BinOp(base, ast.Pow(), exponent):
                return base, exponent
            case ast.Call(ast.Name("pow"), [base, exponent, inner]):
                return (
                    (base, exponent) if self._constant(inner) == self._constant(modulus) else None
                )
        return None

    def _function(self, name: str, arguments: list[ast.expr]) -> T | int:
        x = self.value(arguments[0])
        if name == "popcount":
            return self.popcount(x)
        if name == "isqrt":
            return self.square_root(x)
        if name == "pow":
            return self.power(x, self.value(arguments[1]), self.value(arguments[2]))
        if name == "rotl":
            n = self._size(arguments[2], 1)
            steps = self.apply(ast.Mod, self.value(arguments[1]), n)
            moved = self.apply(ast.LShift, self._low(x, n), steps)
            return self._low(self.apply(ast.BitOr, moved, self.apply(ast.RShift, moved, n)), n)
        if name == "gf_mul":
            other = self.value(arguments[1])
            if (modulus := self._fixed(arguments[2])) < 2:
                raise SpecError(arguments[2], "expected a polynomial of degree 1 or more")
            return self.field_product(x, other, modulus)
        if name == "signed":
            wires = self._view(arguments[0])
            if len(arguments) == 1 and not wires:
                raise SpecError(arguments[0], "signed needs a register, or a width: signed(x, 8)")
            n = self._size(arguments[1], 1) if arguments[1:] else len(wires or ())
            sign = self.apply(ast.BitAnd, x, 1 << (n - 1))
            return self.apply(ast.Sub, self._low(x, n - 1), sign)
        return x


def _parts(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple) else [node]
