"""What a live run costs on one core: `python benchmarks/live.py READS otu`, or `… READS resolve GRAPH`.

The dashboard is polled as its page polls it.
The last ten batches come one by one, and the others are there at the start.
"""

import http.client
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urlsplit

import psutil

from porestream import read_sequences
from porestream.cli import main
from porestream.runtime.checkpoints import Checkpoints
from porestream.simulate.run import replay_run
from porestream.study.harness.measure import PORESTREAM

BATCH, LATE, POLL_SECONDS, CHECKPOINT_SECONDS = 500, 10, 0.4, 60


def cpu_seconds(process):
    """On a busy machine, these say what an idle one would do."""
    times = psutil.Process(process.pid).cpu_times()
    return times.user + times.system


def follow(command, folder, reads):
    batches = sorted((folder / "run" / "fastq_pass").iterdir(), key=lambda path: (len(path.name), path.name))
    (passed := folder / "watched" / "fastq_pass").mkdir(parents=True)
    for batch in batches[:-LATE]:
        (passed / batch.name).hardlink_to(batch)
    argv = [*PORESTREAM, *command, passed.parent, "-o", folder / "live", "--watch", "--dashboard", "-t", "1"]
    start, core = time.monotonic(), {min(os.sched_getaffinity(0))}
    with subprocess.Popen(argv, stderr=subprocess.PIPE, preexec_fn=lambda: os.sched_setaffinity(0, core)) as process:
        address = urlsplit(process.stderr.readline().split()[-1].decode())

        def wait_for(count, shown):
            while True:
                connection = http.client.HTTPConnection(address.netloc)
                connection.request("GET", f"{address.path}status?version={shown}")
                status = json.load(connection.getresponse())
                if status["state"] == "waiting for reads" and status["reads"] == count and status["version"] > shown:
                    return status["version"]
                time.sleep(POLL_SECONDS)

        try:
            done = BATCH * (len(batches) - LATE)
            version, delays, costs = wait_for(done, 0), [], []
            rate, cpu_rate = done / (time.monotonic() - start), done / cpu_seconds(process)
            for batch in batches[-LATE:]:
                start, spent, done = time.monotonic(), cpu_seconds(process), min(reads, done + BATCH)
                (passed / batch.name).hardlink_to(batch)
                version = wait_for(done, version)
                delays.append(time.monotonic() - start)
                costs.append(cpu_seconds(process) - spent)
            megabytes = psutil.Process(process.pid).memory_info().rss / 2**20
        finally:
            process.kill()
    print(f"{rate:,.0f} reads a second, and {cpu_rate:,.0f} for each CPU second; {megabytes:.0f} MB")
    print(f"a batch shows {max(delays):.2f} s after it appears, at most, and takes {max(costs):.2f} CPU seconds")


def save_often(command, folder):
    save, costs = Checkpoints.save, []

    def timed(*arguments):
        start = time.monotonic()
        save(*arguments)
        costs.append(time.monotonic() - start)

    with patch.object(Checkpoints, "save", timed):
        assert main([*command, str(folder / "run"), "-o", str(folder / "saved"), "--checkpoint-every", "1"]) == 0
    share = max(costs) / CHECKPOINT_SECONDS
    print(f"the slowest of {len(costs)} checkpoints takes {max(costs):.3f} s, or {share:.2%} of the default interval")


if __name__ == "__main__":
    source, *command = sys.argv[1:]
    with tempfile.TemporaryDirectory(dir=".") as scratch:
        reads = replay_run(read_sequences(source), Path(scratch, "run"), rate=0, batch_size=BATCH)
        follow(command, Path(scratch), reads)
        save_often(command, Path(scratch))
