"""Nothing that a user has is lost, and nothing that is theirs is changed."""

import io
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import epure
from tests.written import MM, pdf_pages

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and /dev")


def test_csv_to_standard_output(command):
    done = command("run", "passy", "--csv", "-")
    assert done.stdout.startswith("t,flow,level,head,turbine_flow\n0,30,967.7,967.7,0\n")
    assert ("highest level" in done.stderr, list(Path().iterdir())) == (True, [])
    assert "only one of" in command("run", "passy", "--csv", "-", "--json").stderr


@posix
@pytest.mark.parametrize("target", ["/dev/stdout", "/dev/fd/1", "log"])
def test_a_log_is_appended_to(tmp_path, target):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as stream:
        words = [sys.executable, "-m", "epure", "run", "passy", "--csv", target]
        subprocess.run(words, stdout=stream, stderr=subprocess.DEVNULL, cwd=tmp_path, check=True)
    assert log.read_text().startswith("earlier\nt,flow,level,")


def test_the_columns_of_the_csv(command):
    result = epure.construct("randens-differential")
    command("run", "randens-differential", "--csv", "a.csv")
    table = np.genfromtxt("a.csv", delimiter=",", names=True)
    assert " ".join(table.dtype.names) == "t flow level riser_level head turbine_flow"
    for name in table.dtype.names:
        np.testing.assert_allclose(table[name], getattr(result, name), rtol=1e-10)
    command("run", "v-tunnel", "--csv", "a.csv")
    first = np.genfromtxt("a.csv", delimiter=",", names=True)[0]
    assert (first["branch_flow_1"], first["branch_flow_2"]) == pytest.approx((10, 15), abs=1e-3)


@posix
def test_modes_and_links_are_respected(command):
    for name, mode in (("private.csv", 0o600), ("locked.csv", 0o444)):
        Path(name).write_text("old")
        Path(name).chmod(mode)
    Path("link.csv").symlink_to("private.csv")
    Path("loop.csv").symlink_to("loop.csv")
    assert command("run", "passy", "--csv", "link.csv").exit_code == 0
    assert (Path("link.csv").is_symlink(), stat.S_IMODE(Path("private.csv").stat().st_mode)) == (True, 0o600)
    assert "read-only" in command("run", "passy", "--csv", "locked.csv").stderr
    assert Path("locked.csv").read_text() == "old"
    for words in (["passy", "--csv", "loop.csv", "--trace", "t.json"], ["loop.csv"]):
        assert "symbolic links" in command("run", *words).stderr


def test_threads_leave_the_settings_and_the_fonts_alone():
    plates = [epure.draw_chart(epure.loss_curve(flow), paper="A4") for flow in (40, 400)]
    alone = [plate.render("pdf") for plate in plates]
    with matplotlib.rc_context({"pdf.fonttype": 3, "savefig.bbox": "tight"}):
        before = matplotlib.rcParams.copy()
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda plate: plate.render("pdf"), plates * 4)) == alone * 4
        assert dict.items(matplotlib.rcParams) == dict.items(before)


def test_the_figure_saves_at_true_scale_whatever_the_settings():
    data = io.BytesIO()
    with matplotlib.rc_context({"savefig.bbox": "tight", "figure.constrained_layout.use": True}):
        epure.draw("passy", paper="A4").figure.savefig(data, format="pdf")
    (page,) = pdf_pages(data.getvalue())
    assert (page.width * MM, page.height * MM) == pytest.approx((297, 210), abs=0.01)
