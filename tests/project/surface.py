"""All that a program can rely on: exported names, parameters, fields, flags and JSON keys.

`python surface.py`, run in a checkout of a release with that checkout on the path, prints the
record that `test_release.py` holds later versions to. It uses only what every release has.
"""

import enum
import inspect
import io
import json
import os
import shutil
import tempfile
import typing
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import attrs
import click

import verify
from verify import cli
from verify.cli import group

MANIFEST = """version = 1
[[claim]]
name = "right"
file = "adder.qasm"
spec = "b += a"
clean = "carry"
[[claim]]
name = "wrong"
file = "faulty_adder.qasm"
spec = "b += a"
clean = "carry"
"""
CALLS = (
    ["list"],
    ["inc", "--n", "4"],
    ["check", "adder.qasm", "--spec", "b += a", "--clean", "carry", "--cert", "adder.cert"],
    ["check", "faulty_adder.qasm", "--spec", "b += a", "--clean", "carry"],
    ["check", "adder.qasm"],
    ["check", "adder.qasm", "--clean", "carry"],
    ["check", "opaque.qasm", "--spec", "q ^= 1"],
    ["equiv", "adder.qasm", "faulty_adder.qasm"],
    ["cert", "adder.cert", "--circuit", "adder.qasm"],
    ["cert", "adder.cert", "--circuit", "faulty_adder.qasm"],
    ["cost", "inc", "--n", "4"],
    ["gate", "--update", "--jobs", "1"],
)


def parameters(function):
    """Each is [name, kind, default]. Typed keywords count as parameters of their own."""
    found = []
    for p in inspect.signature(function).parameters.values():
        if typing.get_origin(p.annotation) is typing.Unpack:
            keys = sorted(typing.get_args(p.annotation)[0].__optional_keys__)
            found += [[key, "KEYWORD_ONLY", "optional"] for key in keys]
        elif p.default is p.empty:
            found.append([p.name, p.kind.name, "required"])
        else:
            plain = p.default is None or type(p.default) in (bool, int, float, str)
            found.append([p.name, p.kind.name, repr(p.default) if plain else "optional"])
    return found


def library():
    """The parameters of everything that can be called, and None for any other name."""
    found = {}
    for name in verify.__all__:
        value = getattr(verify, name)
        callable_ = inspect.isfunction(value) or attrs.has(value) or name == "Builder"
        found[name] = parameters(value) if callable_ else None
        if not inspect.isclass(value):
            continue
        found |= {f"{name} < {base.__name__}": None for base in value.__mro__[1:-1]}
        if issubclass(value, enum.Enum):
            found |= {f"{name}.{member.name} = {member.value}": None for member in value}
            continue
        for key, member in inspect.getmembers(value):
            if not key.startswith("_") and not hasattr(Exception, key):
                found[f"{name}.{key}"] = parameters(member) if inspect.isfunction(member) else None
    return found


def flags():
    top = next(value for value in vars(group).values() if isinstance(value, click.Group))
    context = click.Context(top)
    names = [*top.list_commands(context), *sorted({c.name for c in verify.constructions()})]
    commands = {"": top} | {name: top.get_command(context, name) for name in names}
    return {
        name: sorted(
            flag + ("" if option.is_flag else " VALUE")
            for option in command.params
            if isinstance(option, click.Option)
            for flag in (*option.opts, *option.secondary_opts)
        )
        for name, command in commands.items()
    }


def constructions():
    return sorted(f"{c.name} {c.variant}" for c in verify.constructions())


def keys(value, path=""):
    if isinstance(value, dict):
        return {k for key, v in value.items() for k in (f"{path}.{key}", *keys(v, f"{path}.{key}"))}
    return {k for v in value for k in keys(v, f"{path}[]")} if isinstance(value, list) else set()


def outputs():
    """The exit code and the JSON keys of each call."""
    examples, found = Path(verify.__file__).parents[1] / "examples", {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(examples, folder, dirs_exist_ok=True)
        Path("verify.toml").write_text(MANIFEST)
        Path("opaque.qasm").write_text("OPENQASM 2.0; qreg q[1]; opaque g a; g q[0];")
        for call in CALLS:
            with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
                code = cli.run([*call, "--json"])
            found[" ".join(call)] = [f"exit {code}", *sorted(keys(json.loads(out.getvalue())))]
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CACHE_HOME"]:
        parts = {"library": library(), "flags": flags(), "outputs": outputs()}
    parts["constructions"] = dict.fromkeys(constructions())
    rows = (
        f' "{name}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        + "\n }"
        for name, part in parts.items()
    )
    print("{\n" + ",\n".join(rows) + "\n}")
