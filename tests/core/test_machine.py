import psutil
import pytest

from outlive.core.machine import machine_megabytes


@pytest.mark.parametrize(
    ("membership", "limits", "expected"),
    [
        ("0::/", {"memory.max": 300}, 300),
        ("0::/slurm/job/step", {"slurm/job/step/memory.max": "max", "slurm/job/memory.max": 200}, 200),
        ("3:cpu:/a\n2:blkio,memory:/a/b", {"memory/a/memory.limit_in_bytes": 100, "a/memory.max": 5}, 100),
        ("2:memory:/docker/abc", {"memory/memory.limit_in_bytes": 400}, 400),
        ("0::/mine", {"other/memory.max": 1}, None),
    ],
)
def test_the_lowest_limit_of_the_groups_above_counts(tmp_path, membership, limits, expected):
    files = {"proc/self/cgroup": membership}
    for name, limit in limits.items():
        files[f"sys/fs/cgroup/{name}"] = limit if limit == "max" else f"{limit}000000\n"
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert machine_megabytes(tmp_path) == (expected or psutil.virtual_memory().total // 10**6)
