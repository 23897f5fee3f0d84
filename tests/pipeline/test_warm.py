import json
import os
import subprocess
import sys
import time

import psutil
import pytest
from snakemake.benchmark import BenchmarkTimer, benchmarked

from outlive.core.code import code_of
from outlive.pipeline import WARM, hooks
from outlive.pipeline.job_spec import JobSpec
from outlive.pipeline.warm import forks_of, warm_process

JOB = """
import os, signal, sys, time
from pathlib import Path
from outlive.pipeline.job import Job

class Probe(Job):
    action: str
    def run(self, inputs, outputs, threads):
        ballast = b"x" * 2**28 if self.action == "wait" else None
        print(os.getpid(), "pyarrow" in sys.modules, os.environ["MARK"], flush=True)
        if self.action == "wait":
            time.sleep(600)
        if self.action == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        outputs[0].write_text("done")
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    (tmp_path / "probe.py").write_text(JOB)
    monkeypatch.setattr("outlive.pipeline.warm.job_environment", lambda: {"PYTHONPATH": str(tmp_path)})

    def started(action):
        keys = {"label": "probe", "inputs": {}, "outputs": ["out"], "versions": {}}
        code = code_of("outlive.pipeline.__main__", "outlive.pipeline.job").files
        spec = JobSpec(job="probe:Probe", settings={"action": action}, code=code, **keys)
        (tmp_path / "spec").write_text(spec.text)
        with (tmp_path / "spec").open() as given:
            line = [sys.executable, "-m", "outlive.pipeline", "log", "1"]
            options = {"cwd": tmp_path, "env": os.environ | {"MARK": "m"}, "text": True}
            return subprocess.Popen(line, stdin=given, stdout=subprocess.PIPE, **options)

    return started


def ended(client):
    return client.communicate()[0].split()[1:], client.returncode


def test_a_job_runs_warm_if_it_can_and_cold_if_not(start, tmp_path):
    with warm_process({"pyarrow"}):
        assert ended(start("work")) == (["True", "m"], 0) and (tmp_path / "out").read_text() == "done"
        assert json.loads((tmp_path / ".out.identity").read_text())["outputs"]["out"]
        assert ended(start("die")) == (["True", "m"], 1)
        assert (tmp_path / "log").read_text().startswith("error: probe: it was killed")

        with start("wait") as client:
            fork = psutil.Process(int(client.stdout.readline().split()[0]))
            server = fork.parent()
            client.kill()
        fork.wait(60)

        server.kill()
        assert ended(start("work")) == (["False", "m"], 0)
    assert WARM not in os.environ


def test_snakemake_measures_the_fork_with_its_client(start, monkeypatch):
    monkeypatch.setattr(BenchmarkTimer, "start", BenchmarkTimer.start)  # to undo the hook
    assert hooks.measure_too(forks_of)
    with warm_process(set()), start("wait") as client:
        client.stdout.readline()
        with benchmarked(client.pid) as record:
            while not record.data_collected:
                time.sleep(0.05)
        client.kill()
    assert record.max_rss > 256
