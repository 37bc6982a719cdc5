"""The built wheel, unpacked as pip would, and run away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from planner.system.samples import SAMPLES
from tests.processes import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def test_it_adds_one_package_and_one_command(site):
    (info,) = site.glob("*.dist-info")
    assert set(site.iterdir()) == {site / "planner", info}
    assert "inbound-planner = planner.cli:main" in (info / "entry_points.txt").read_text()
    assert "Requires-Dist: highspy==" in (info / "METADATA").read_text(encoding="utf-8")


def test_it_carries_the_dashboard_its_theme_and_its_samples(site):
    wanted = [
        ROOT / "app.py",
        ROOT / ".streamlit/config.toml",
        *ROOT.glob("pages/*.py"),
        *ROOT.glob("sample_data/*.xlsx"),
    ]
    app = site / "planner" / "_app"
    carried = {path.relative_to(app) for path in app.rglob("*") if path.is_file()}
    assert carried == {path.relative_to(ROOT) for path in wanted}


def test_it_finds_and_solves_its_own_sample(site, tmp_path):
    def run(*words):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output([sys.executable, *words], cwd=tmp_path, env=environment, text=True).strip()

    sample = run("-c", "from planner.system.samples import SAMPLES; print(SAMPLES[0].path)")
    assert sample == str(site / "planner" / "_app" / SAMPLES[0].path.relative_to(ROOT))
    assert json.loads(run("-m", "planner", "solve", sample, "--json"))["status"] in ("optimal", "feasible")
