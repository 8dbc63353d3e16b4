import stat

import pytest

from symbet.core.files import keep_private, replacing


def test_a_private_file_stays_private_when_it_is_replaced(tmp_path):
    (tmp_path / "groups.tsv").touch(0o600)
    with replacing(tmp_path / "groups.tsv") as draft:
        assert stat.S_IMODE(draft.stat().st_mode) == 0o600
    assert stat.S_IMODE((tmp_path / "groups.tsv").stat().st_mode) == 0o600


@pytest.mark.parametrize(("before", "after"), [(0o775, 0o700), (0o2775, 0o2770)])
def test_only_a_labs_folder_stays_open_to_its_group(tmp_path, before, after):
    tmp_path.chmod(before)
    keep_private(tmp_path)
    assert stat.S_IMODE(tmp_path.stat().st_mode) == after
