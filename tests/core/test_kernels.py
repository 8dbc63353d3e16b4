"""Each test runs a small package of kernels in new processes, as first uses and later ones do."""

import os
import subprocess
import sys

import pytest

IMPORT = "from symbet.core.kernels import kernel\n"
OUTER = f"{IMPORT}from trial.inner import step\n@kernel\ndef outer(x): return step(x)\n"
INNER = IMPORT + "@kernel\ndef step(x): return x + {}\n"
REPORT = "print(outer(1), outer(0.5), len(outer.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    (tmp_path / "trial").mkdir()
    (tmp_path / "trial" / "outer.py").write_text(OUTER)
    (tmp_path / "trial" / "inner.py").write_text(INNER.format(1))
    return tmp_path / "trial"


def use(package, script=REPORT, **variables):
    command = [sys.executable, "-B", "-c", f"from trial.outer import outer\n{script}"]
    inherited = {name: text for name, text in os.environ.items() if not name.startswith("NUMBA_")}
    done = subprocess.run(
        command, cwd=package.parent, env=inherited | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_code_is_never_taken_for_another_cpu_type_or_source(package):
    def files():
        return {path: path.read_bytes() for path in package.glob("__pycache__/outer.*")}

    assert use(package) == ["2", "1.5", "0"]
    own = files()
    assert use(package, NUMBA_CPU_NAME="generic") == ["2", "1.5", "0"]
    assert own.items() < files().items(), "first uses on unlike CPUs must share no file"
    assert use(package) == ["2", "1.5", "2"]

    foreign = next(content for path, content in files().items() if path not in own)
    misfiled, cut = own
    misfiled.write_bytes(foreign)
    cut.write_bytes(own[cut][:200])
    assert use(package) == ["2", "1.5", "0"]

    (package / "inner.py").write_text(INNER.format(2))
    assert use(package) == ["3", "2.5", "0"]


def test_kernels_run_where_no_cache_can_be_written(package):
    # A file in a folder's place stops root too, whom no mode would.
    (package / "__pycache__").touch()
    home = str(package / "__pycache__" / "home")
    assert use(package, HOME=home, XDG_CACHE_HOME=home) == ["2", "1.5", "0"]
