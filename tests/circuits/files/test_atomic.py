"""What is replaced, what is written to, and what is kept."""

import os
import stat
import subprocess
import sys

import pytest

from circuits.errors import InputError
from circuits.files.atomic import write_atomically
from tests.places import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="modes, links and devices")


@pytest.mark.parametrize("mode", [0o600, 0o755, 0o444])
def test_a_replaced_file_keeps_its_mode_and_its_link(mode, tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.write_text("old")
    file.chmod(mode)
    link.symlink_to(file)
    write_atomically(link, b"new")
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("new", mode)
    assert link.is_symlink()


def test_a_pipe_and_a_device_stay_what_they_are(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"through")
    assert os.read(reader, 100) == b"through" and pipe.is_fifo()
    os.close(reader)
    write_atomically(os.devnull, b"gone")
    assert stat.S_ISCHR(os.lstat(os.devnull).st_mode)


def test_an_open_file_is_added_to_by_any_link(tmp_path):
    with (tmp_path / "log").open("ab", buffering=0) as log:
        log.write(b"1")
        (tmp_path / "link").symlink_to(f"/dev/fd/{log.fileno()}")
        write_atomically(f"/dev/fd/{log.fileno()}", b"2")
        write_atomically(tmp_path / "link", b"3")
        log.write(b"4")
    assert (tmp_path / "log").read_text() == "1234"


@pytest.mark.parametrize("mode", ["ab", "r+b"])
@pytest.mark.parametrize("path", ["/dev/stdout", "{log}"])
def test_standard_output_keeps_what_it_holds_and_its_order(path, mode, tmp_path):
    (log := tmp_path / "log").write_text("0\n")
    script = f"""if True:
        from circuits.files.atomic import write_atomically
        print(1)
        write_atomically({path.format(log=log)!r}, b"2")
        print(3)
    """
    with log.open(mode) as stream:
        stream.seek(2)
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, stdout=stream, check=True)
    assert log.read_text() == "0\n1\n23\n"


def test_a_loop_of_links_is_bad_input(tmp_path):
    (loop := tmp_path / "loop").symlink_to(loop)
    with pytest.raises(InputError, match="cannot write"):
        write_atomically(loop, b"")
