import pytest

from symbet import InputError
from symbet.core import limits


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Write control group files for a process in the group /job/step."""

    def write(membership, files):
        (tmp_path / "membership").write_text(membership)
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")

    monkeypatch.setattr(limits, "_CGROUPS", tmp_path)
    monkeypatch.setattr(limits, "_MEMBERSHIP", tmp_path / "membership")
    return write


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/job/step\n",
            {
                "job/cpu.max": "50000 100000",
                "job/step/cpu.max": "max 100000",
                "job/memory.max": str(1 << 30),
            },
        ),
        (
            "3:cpu,cpuacct:/job\n2:memory:/job\n",
            {
                "cpu/cpu.cfs_quota_us": "100000",
                "cpu/cpu.cfs_period_us": "100000",
                "memory/job/memory.limit_in_bytes": str(1 << 30),
            },
        ),
    ],
)
def test_defaults_follow_a_containers_limits(machine, membership, files):
    machine(membership, files)
    workers = limits.local_workers()
    assert (workers.threads, workers.memory) == (1, 1 << 29)


def test_defaults_follow_a_batch_job_and_options_override_them(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "1024")
    assert (limits.available_cores(), limits.available_memory()) == (1, 1 << 30)
    workers = limits.local_workers(7, "1.5 GiB")
    assert (workers.threads, workers.memory) == (7, 3 << 29)


@pytest.mark.parametrize("size", ["lots", "8", "-1G", "10M", pytest.param("9" * 400, id="999")])
def test_a_size_that_cannot_work_is_refused(size):
    with pytest.raises(InputError, match="memory must be"):
        limits.parse_memory(size)


def test_a_batch_jobs_variable_that_is_no_number_is_passed_over(monkeypatch):
    monkeypatch.delenv("NSLOTS", raising=False)
    cores = limits.available_cores()
    monkeypatch.setenv("NSLOTS", "²")
    assert limits.available_cores() == cores
