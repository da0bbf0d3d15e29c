"""Registers of bits, and the expressions that read them and so have a value only at run time."""

from attrs import frozen

from circuits.errors import brief
from circuits.formats.assembly import count
from circuits.formats.feedback import OPERATORS, Test, Word, constant
from circuits.formats.qasm import numbers
from circuits.formats.qasm.numbers import Number
from circuits.formats.qasm.scope import RunTimeValueError, Scope, Variable
from circuits.formats.qasm.syntax import Assign, Declare, Expression, Operand


@frozen
class _Signed:
    """Bits that are cast to `int[n]`. Tools disagree whether the top one is a sign."""

    word: Word


_Value = Number | Variable | list[Test] | _Signed


def declare(scope: Scope, declaration: Declare, variable: Variable) -> None:
    """Bits start at 0. Those that are declared in a block end with it, and so are no outputs."""
    out, name = scope.out, declaration.name
    if declaration.constant and declaration.value:
        variable.set(scope.value(declaration.value))
        scope.bind(name, variable)
        return
    at_top = len(scope.names.maps) == 1
    variable.label = name if at_top else out.feedback.bit()
    scope.bind(name, variable)
    if declaration.is_input:
        out.classical[name] = tuple(map(out.feedback.bit, scope.bits(Operand(name))))
    elif at_top:
        out.bit_registers.append(name)
    if declaration.value and (value := run_time_value(scope, declaration.value)):
        _store(scope, Operand(name), value)


def assign(scope: Scope, assignment: Assign) -> None:
    _store(scope, assignment.target, run_time_value(scope, assignment.value))


def _store(scope: Scope, target: Operand, value: Word) -> None:
    bits = list(map(scope.out.feedback.bit, scope.bits(target)))
    if len(value) > len(bits):
        raise scope.out.error(f"cannot assign {count(len(value), 'bit')} to {len(bits)}")
    scope.out.feedback.store(bits, value)


def run_time_value(scope: Scope, expression: Expression) -> Word:
    """Raises `RunTimeValueError` if it takes more than logic and comparisons."""
    stack: list[_Value] = []
    for at, (kind, step) in enumerate(expression):
        found = scope.names.get(str(step)) if kind == "name" else None
        if isinstance(found, Variable) and found.has_bits:
            stack.append(found)
        elif kind in ("number", "name"):
            stack.append(scope.value(expression[at : at + 1]))
        elif kind == "call":
            stack[-1] = _call(scope, str(step), stack[-1])
        else:
            right = stack.pop()
            stack[-1] = _binary(scope, str(step), stack[-1], right)
    return _word(scope, stack[0])


def _call(scope: Scope, name: str, value: _Value) -> _Value:
    if not isinstance(value, Variable | list | _Signed):
        return numbers.call(name, value)
    feedback, word = scope.out.feedback, list(_word(scope, value))
    if name in ("!", "bool"):
        test = feedback.nonzero(word)
        return [feedback.opposite(test) if name == "!" else test]
    if name == "~" and isinstance(value, Variable):
        return list(map(feedback.opposite, word))
    if name == "uint" or (name == "int" and len(word) == 1):
        return word
    raise RunTimeValueError(f"'{name}' of bits that are read at run time")


def _binary(scope: Scope, symbol: str, left: _Value, right: _Value) -> _Value:
    if symbol in ("int", "uint") and isinstance(right, Variable) and left == right.size > 0:
        return _Signed(_word(scope, right)) if symbol == "int" else list(_word(scope, right))
    if symbol in ("==", "!=") and isinstance(left, _Signed) and isinstance(right, int):
        left = list(left.word) if 0 <= right < 1 << len(left.word) - 1 else left
    if not isinstance(right, Variable | list | _Signed):
        if not isinstance(left, Variable | list | _Signed):
            return numbers.binary(symbol, left, right)
        if symbol == "[" and isinstance(left, Variable):
            if not -left.size <= (at := numbers.integer(right)) < left.size:
                has = count(left.size, "bit")
                raise scope.out.error(f"the register has {has}, but the index is {brief(at)}")
            return list(scope.out.feedback.word([(left.label, at % left.size)]))
    if symbol not in OPERATORS:
        raise RunTimeValueError(f"'{symbol}' on bits that are read at run time")
    return list(scope.out.feedback.apply(symbol, _word(scope, left), _word(scope, right)))


def _word(scope: Scope, value: _Value) -> Word:
    if isinstance(value, Variable):
        scope.spend(value.size)
        return scope.out.feedback.word((value.label, at) for at in range(value.size))
    if isinstance(value, list):
        scope.spend(len(value))
        return value
    if isinstance(value, _Signed):
        raise RunTimeValueError("a cast of bits to 'int' whose sign matters: say uint")
    if not isinstance(value, int) or value < 0:
        raise RunTimeValueError("bits that meet a number which is negative or not whole")
    return constant(value)
