import subprocess
import sys
from itertools import groupby

import psutil

from benchmarks.turns import in_turns

#: Writes its letter until it has seen the other's three times over, so neither can end without turns.
TALK = """
import itertools, pathlib, sys, time
said = pathlib.Path("said")
while len(list(itertools.groupby(said.read_text()))) < 6:
    with said.open("a") as file:
        file.write(sys.argv[1])
    time.sleep(0.001)
sys.exit(sys.argv[1] == "b")
"""


def test_commands_take_turns_and_a_failure_shows(tmp_path):
    (tmp_path / "said").touch()
    children = [
        subprocess.Popen([sys.executable, "-c", TALK, letter], cwd=tmp_path, process_group=0)
        for letter in "ab"
    ]
    assert [row["passed"] for row in in_turns(children, (0.1, 0.1))] == [True, False]
    assert len(list(groupby((tmp_path / "said").read_text()))) >= 6
    assert not any(psutil.pid_exists(child.pid) for child in children)
