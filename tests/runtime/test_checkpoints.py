import errno
import io
import json
import os
import random
import shutil
import sys
import tarfile
import time
from pathlib import Path

import numpy as np
import pytest
from helpers import checkpoint_reads, results_of, rows_of, run, summary_of
from kmer_oracles import random_bases, reverse_complement
from toy_graphs import Toy

from porestream.formats.read_writer import as_record
from porestream.runtime import checkpoints
from porestream.runtime.checkpoints import Checkpoints
from porestream.runtime.sections import Sections

# More of them: PORESTREAM_KILLS=50 pytest tests/runtime/test_checkpoints.py
KILLS = int(os.environ.get("PORESTREAM_KILLS", "6"))


def pipe(monkeypatch, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text)))


@pytest.mark.parametrize("flags", [[], ["--watch"]])
def test_kills_at_random_moments_change_nothing(tmp_path, case, start, until, flags):
    rng, kills, resumed = random.Random(1), 0, 0
    while kills < KILLS or not resumed:
        out = tmp_path / str(kills)
        while True:
            process = start(
                *case.command, case.run, "-o", out, "--checkpoint-every", 0.02, "-t", rng.randint(1, 3), *flags
            )
            saved = checkpoint_reads(out)
            until(lambda: checkpoint_reads(out) != saved or process.poll() is not None)  # noqa: B023
            time.sleep(rng.uniform(0, 0.3))
            if kills >= KILLS and resumed:
                process.wait()  # On a slow machine, the last steps would never get past a kill.
            process.kill()
            resumed += "going on from the checkpoint" in process.stderr.read()
            if process.wait() == 0:
                break
            assert process.returncode == -9
            kills += 1
        assert results_of(out) == results_of(case.whole)
        shutil.rmtree(out)


def test_a_run_that_goes_on_does_not_read_its_first_files_again(tmp_path, case, broken_off, monkeypatch):
    broken_off(*case.command, case.run, "-o", tmp_path)
    opened, open_path = set(), Path.open
    monkeypatch.setattr(Path, "open", lambda path, *rest, **more: opened.add(path) or open_path(path, *rest, **more))
    run(*case.command, case.run, "-o", tmp_path)
    assert opened & set(case.batches) >= set(case.batches[7:]) and not opened & set(case.batches[:4])
    assert all(file.read_bytes() == (tmp_path / file.name).read_bytes() for file in case.whole.iterdir())


def test_a_full_disk_costs_a_checkpoint_and_not_the_run(tmp_path, case, broken_off, monkeypatch, capsys):
    broken_off(*case.command, case.run, "-o", tmp_path / "out")
    saved, fsync, seen = checkpoint_reads(tmp_path / "out"), os.fsync, set()

    def full(descriptor):
        if (tmp_path / "out" / ".checkpoint" / "state.new").exists():
            seen.add(checkpoint_reads(tmp_path / "out"))
            shutil.copytree(tmp_path / "out", tmp_path / "killed then", dirs_exist_ok=True)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(checkpoints.os, "fsync", full)
        run(*case.command, case.run, "-o", tmp_path / "out", "--checkpoint-every", 0.05)
    assert seen == {saved}
    assert capsys.readouterr().err.count("cannot save a checkpoint (No space left on device)") == 1
    run(*case.command, case.run, "-o", tmp_path / "killed then")
    assert results_of(tmp_path / "out") == results_of(tmp_path / "killed then") == results_of(case.whole)


def test_what_has_changed_is_named(tmp_path, case, broken_off, refused):
    shutil.copytree(case.run, tmp_path / "run")
    command, batch = (
        (*case.command, tmp_path / "run", "-o", tmp_path / "out"),
        tmp_path / "run" / "fastq_pass" / "new_1.fastq",
    )
    broken_off(*command)
    assert "and is now 4" in refused(*command, "--min-reads", 4)
    batch.write_text("")
    assert f"it did not read {batch}" in refused(*command)
    batch.unlink()
    os.utime(batch.with_name(case.batches[1].name), (1, 1))
    assert f"{case.batches[1].name} has changed" in refused(*command)
    run(*command, "--force")
    assert results_of(tmp_path / "out") == results_of(case.whole)

    shutil.rmtree(tmp_path / "out")
    broken_off(*command, "--watch")
    shutil.copy(case.batches[0], batch.with_name(case.batches[0].name))
    assert f"{case.batches[0].name}: has changed since the checkpoint" in refused(*command, "--watch")
    run(*command, "--watch", "--force")
    assert results_of(tmp_path / "out") == results_of(case.whole)


def test_a_damaged_or_later_checkpoint_is_refused(tmp_path, case, broken_off, refused):
    command = (*case.command, case.run, "-o", tmp_path)
    broken_off(*command)
    for name in ("state", "journal", "names"):
        whole = (path := tmp_path / ".checkpoint" / name).read_bytes()
        for content in (whole[:-1000], b"", whole[:999] + bytes([whole[999] ^ 1]) + whole[1000:]):
            path.write_bytes(content[: len(content) // (1 if name == "state" or len(content) == len(whole) else 2)])
            assert "the checkpoint is damaged" in refused(*command)
        path.write_bytes(whole)
    (tmp_path / ".checkpoint" / "state").write_bytes(b"\x89PSCHECK\3\0\0\0" + bytes(30))
    assert "format version 3, from a later release" in refused(*command)


def test_a_pipe_must_bring_the_same_reads_again(tmp_path, case, broken_off, monkeypatch, refused):
    text, command = b"".join(as_record(read, False) for read in case.reads), (*case.command, "-", "-o", tmp_path)
    pipe(monkeypatch, text)
    broken_off(*command)
    for other in (text.replace(case.reads[7].sequence, case.reads[7].sequence[::-1]), as_record(case.reads[0], False)):
        pipe(monkeypatch, other)
        assert "whose pipe brought other reads" in refused(*command)
    pipe(monkeypatch, text)
    run(*command)
    assert results_of(tmp_path) == results_of(case.whole)


def test_two_runs_cannot_share_a_folder(tmp_path, case, start, until, refused):
    shutil.copytree(case.run, tmp_path / "run", ignore=shutil.ignore_patterns("final*"))
    command = (*case.command, tmp_path / "run", "-o", tmp_path / "out", "--watch", "--checkpoint-every", 0.05)
    start(*command)
    until(lambda: checkpoint_reads(tmp_path / "out"))
    assert "another run is writing here" in refused(*command, "--force")
    assert checkpoint_reads(tmp_path / "out")


def stored_case(command):
    """What the checkpoints in tests/data were made from. Both come through pipes, which have no path or date."""
    toy = Toy("ARBRCR", {"A": 3000, "B": 2500, "C": 2000, "R": 300})
    rng, genome = random.Random(1), toy.spell("ARBRCR") * 2 if command == "resolve" else random_bases(6000) * 2
    starts = [int(rng.random() * len(genome) / 2) for _ in range(700)]
    reads = [
        genome[start : start + 1500] if start % 2 else reverse_complement(genome[start : start + 1500])
        for start in starts
    ]
    return toy, "".join(f">{number}\n{read}\n" for number, read in enumerate(reads)).encode()


def unpack_sample(version, command, folder):
    with tarfile.open(Path(__file__).parents[1] / "data" / f"checkpoint_{version}_{command}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def contents_of(folder):
    """Return a checkpoint's version, and its job's state and sections as today's code is given them."""
    state = (folder / ".checkpoint" / "state").read_bytes()
    header = json.loads(state[20 : 20 + int.from_bytes(state[12:20], "little")])
    with Checkpoints(folder, header["identity"], header["logs"]).latest(False, lambda _: None) as (header, file):
        sections = Sections(file)
        return state[8], header["job"], {name: sections.read(name) for name in sections.names}


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("command", ["otu", "resolve"])
def test_a_stored_checkpoint_goes_on(tmp_path, monkeypatch, capsys, command, version):
    toy, text = stored_case(command)
    unpack_sample(version, command, tmp_path / "stored")
    monkeypatch.chdir(tmp_path)
    for name in ("stored", "fresh"):
        read_end, write_end = os.pipe()
        os.write(write_end, toy.write(Path("graph.gfa")).read_bytes())
        os.close(write_end)
        Path("graph").unlink(missing_ok=True)
        Path("graph").symlink_to(f"/dev/fd/{read_end}")
        pipe(monkeypatch, text)
        run(command, *["graph"] * (command == "resolve"), "-", "-o", name)
        os.close(read_end)
    assert "going on from the checkpoint" in capsys.readouterr().err
    assert summary_of(tmp_path / "stored")["reads"] == 700
    if command == "resolve":
        assert results_of(tmp_path / "stored") == results_of(tmp_path / "fresh")
        return
    # The checkpoint's release had other seeds, and so chose other reads to store.
    for table, free in (("otus.tsv", "gc"), ("assignments.tsv", "kept"), ("accumulation.tsv", "")):
        stored, fresh = ([row | {free: ""} for row in rows_of(tmp_path / name / table)] for name in ("stored", "fresh"))
        assert stored == fresh
    lines = (tmp_path / "stored/backbone.fasta").read_text().splitlines()
    given = text.decode().splitlines()[1::2]
    assert lines[1::2] == [given[int(header[1:].split()[0])] for header in lines[::2]]


def test_version_1_is_upgraded_to_what_version_2_saved_after_the_same_reads(tmp_path):
    (first, old_state, old), (second, new_state, new) = (
        contents_of(unpack_sample(version, "otu", tmp_path / str(version))) for version in (1, 2)
    )
    assert (first, second) == (1, 2)
    assert old_state == new_state and old.keys() == new.keys()
    # The first two are only scratch space, and the others are counts that `otu` did not keep in version 1.
    for name in new.keys() - {
        "graph/nodes.mark",
        "graph/nodes.marked_link",
        "graph/peak_stored",
        "graph/lone_arrivals",
    }:
        # Version 1 also stored the blank rows that a table had in reserve.
        rows, spare = np.split(old[name], [len(new[name])])
        assert np.array_equal(rows, new[name]) and not spare.any(), name


def test_no_section_of_the_stored_sample_has_lost_its_name(tmp_path, broken_off, monkeypatch):
    """A renamed field would silently be loaded as 0."""
    pipe(monkeypatch, stored_case("otu")[1])
    broken_off("otu", "-", "-o", tmp_path / "today", reads=1)
    *_, today = contents_of(tmp_path / "today")
    *_, stored = contents_of(unpack_sample(2, "otu", tmp_path / "stored"))
    # The older index and the older notes of homologs are made anew from the held reads.
    assert {
        name for name in stored if not name.startswith(("detector/index.", "filter/support.homolog"))
    } <= today.keys()
