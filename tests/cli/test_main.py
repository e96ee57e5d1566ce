import signal
import subprocess
import sys
import time

import pytest

import porestream

COMMAND = [sys.executable, "-m", "porestream"]


@pytest.mark.parametrize(
    "argv",
    [
        [],
        ["components", "in"],
        ["components", "in", "-o", "out", "--unknown"],
        ["components", "in", "-o", "out", "--min-reads", "0"],
        ["simulate", "long", "genome", "--reads", "many"],
        ["simulate", "long", "genome", "--reads", "5", "--identity", "0.95"],
        ["simulate", "genomes", "-o", "out", "--size", "10"],
    ],
)
def test_usage_errors(refused, argv):
    assert refused(*argv, status=2).startswith("porestream: ")


def test_a_strange_file_name_stays_on_one_line(refused, tmp_path):
    assert r"a\nb: No such file" in refused("components", tmp_path / "a\nb", "-o", tmp_path / "out")


def test_help_imports_nothing_heavy():
    code = "import sys; from porestream.cli import main; main(['--help']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "porestream.cli" in modules
    assert not {"numpy", "pandas", "dnaio", "snakemake", "rich"} & set(modules)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_nothing(tmp_path, number):
    command = [*COMMAND, "components", "-", "-o", tmp_path / "out"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    ) as process:
        process.stdin.write(b"-1 a\n" * 100)
        process.stdin.flush()
        while process.poll() is None and not (tmp_path / "out/.partial/names").exists():
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait() == 130
    assert not (tmp_path / "out").exists()


def test_every_public_name_exists():
    assert all(getattr(porestream, name) for name in porestream.__all__)
