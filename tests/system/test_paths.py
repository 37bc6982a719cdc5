import subprocess

import pytest

from planner.system.paths import write_atomically
from tests.processes import die_on_writing, fill_the_disk, posix_only, python


@posix_only
def test_a_file_is_replaced_through_its_link_and_keeps_its_permissions(tmp_path):
    target, link = tmp_path / "plan.xlsx", tmp_path / "latest.xlsx"
    write_atomically(target, b"old")
    target.chmod(0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)
    assert link.is_symlink() and set(tmp_path.iterdir()) == {target, link}


@posix_only
@pytest.mark.parametrize("fault", [fill_the_disk, die_on_writing])
def test_a_full_disk_or_a_kill_leaves_the_earlier_file_whole(tmp_path, fault):
    target = tmp_path / "plan.xlsx"
    target.write_bytes(b"old")
    write = "write_atomically(sys.argv[1], bytes(50_000))"
    code = f"from planner.system.paths import write_atomically\n{fault(1000)}\n{write}"
    assert subprocess.run(python(code, target), capture_output=True).returncode != 0
    assert target.read_bytes() == b"old"
    assert len(list(tmp_path.iterdir())) == (1 if fault is fill_the_disk else 2)
