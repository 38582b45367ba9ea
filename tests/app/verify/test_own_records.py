"""Users keep proof records of their own."""

import pytest

ONE_CLAIM = ("verify", "phlx-1081", "--only", "ranking-is-a-strict-total-order", "--jobs", "1")


@pytest.mark.long
def test_renewing_some_claims_keeps_the_other_records_and_changes_nothing_the_second_time(cli, tmp_path):
    path, other = tmp_path / "mine" / "phlx-1081.records", "another-claim AAAA AAAAAAA 0 1 *\n"
    path.parent.mkdir()
    path.write_text(other)
    assert cli(*ONE_CLAIM, "--records", "mine", "--renew-records").status == 0
    first = path.read_text()
    assert other in first and f"{ONE_CLAIM[3]} " in first
    assert cli(*ONE_CLAIM, "--records", "mine", "--renew-records").status == 0
    assert path.read_text() == first


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--records", "absent"], "absent: there is no such folder"),
        (["--renew-records"], "Name one with --records"),
        (["--records", "file/inside", "--renew-records"], "cannot be written to"),
        (["--records", "mine", "--renew-records", "--scheduler", "local"], "cannot be used with --scheduler"),
    ],
)
def test_a_folder_that_will_not_do_is_refused(cli, tmp_path, flags, complaint):
    (tmp_path / "file").touch()
    ran = cli(*ONE_CLAIM, *flags)
    assert ran.status == 2
    assert complaint in " ".join(ran.err.split())
