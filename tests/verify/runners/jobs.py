"""Work for workers to do, in a module that a spawned worker can import, and process watching."""

import os
import signal
import time
from collections.abc import Callable
from pathlib import Path

from circuits.constructions.builder import Builder
from circuits.errors import InputError
from circuits.model import Block
from circuits.spec.syntax import parse_statements


class AwkwardError(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def act(job):
    match job:
        case "pid":
            return os.getpid()
        case "spin":
            return sum(range(10**18))  # holds the GIL, as CaDiCaL does
        case ("spin", path):
            Path(path).touch()
            return act("spin")
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)
        case "exit":
            os._exit(0)
        case "memory":
            raise MemoryError
        case "input":
            raise InputError("a: b")
        case "spec":
            parse_statements("x /= 2")
        case "awkward":
            raise AwkwardError(1, 2)
        case "print":
            print("noise", flush=True)
            return "quiet"
        case "large":
            return bytes(5_000_000)
        case ("meet", mine, other):
            Path(mine).touch()
            wait_until(Path(other).exists)
            return os.getpid()
    return job * job


def digest_of(block: Block, _):
    return block.digest


def chain(depth: int) -> Block:
    """A tree this deep that flips one wire."""
    b = Builder("level 0")
    b.x(*b.register("x"))
    block = b.build("x ^= 1")
    for level in range(1, depth):
        b = Builder(f"level {level}")
        b.call(block, x=b.register("x"))
        block = b.build("x ^= 1")
    return block


def wait_until(condition: Callable[[], object], seconds: float = 60):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.01)
    return value


def descendants(pid: int) -> list[int]:
    found = []
    for path in Path(f"/proc/{pid}/task").glob("*/children"):
        try:
            children = [int(child) for child in path.read_text().split()]
        except OSError:
            continue
        found += [p for child in children for p in (child, *descendants(child))]
    return found


def _status(pid: int) -> list[str]:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []


def is_running(pid: int) -> bool:
    return _status(pid)[:1] not in ([], ["Z"], ["X"])


def cpu_seconds(pid: int) -> float:
    return sum(map(int, _status(pid)[11:13])) / os.sysconf("SC_CLK_TCK")


def flip(idle: int = 0, broken: bool = False, spec: str = "y ^= x") -> Block:
    """`y ^= x` on two bits, after `idle` pairs of gates that cancel."""
    b = Builder("flip")
    x, y = b.register("x", 2), b.register("y", 2)
    b.x(*[x[0]] * (2 * idle))
    b.cx(x[0], y[0])
    b.cx(x[0 if broken else 1], y[1])
    return b.build(spec)


def caller(*calls: Block | tuple[Block], spec: str = "y ^= x", splits=()) -> Block:
    """Runs each block on x and y, and backwards where it is in a tuple."""
    b = Builder("caller")
    x, y = b.register("x", 2), b.register("y", 2)
    for call in calls:
        if isinstance(call, tuple):
            b.uncall(call[0], x=x, y=y)
        else:
            b.call(call, x=x, y=y)
    return b.build(spec, splits=splits)


def endless(n: int = 16) -> Block:
    """A true claim that is hopeless for every engine: a factor may be reduced first."""
    b = Builder("endless")
    b.register("a", n)
    b.register("b", n)
    b.register("c", n)
    b.register("y", 2 * n)
    return b.build("y += a * b % c - b % c * a % c")


def beside(*blocks: Block) -> Block:
    """Each block and then its inverse, on wires of its own."""
    b = Builder("beside")
    for place, block in enumerate(blocks):
        wires = {r.name: b.register(f"{r.name}{place}", len(r.wires)) for r in block.registers}
        b.call(block, **wires)
        b.uncall(block, **wires)
    return b.build("")
