"""A ruler on the written file gives the reported figures, to 0.1 mm."""

import re

import numpy as np
import pytest
import shapely

import epure
from tests.written import MM, Svg, pdf_pages, pdf_paths

PAPERS = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
PAPERS |= {"Letter": (279.4, 215.9), "Tabloid": (431.8, 279.4)}
PAPERS |= {"650x500": (650, 500), "30 × 42,5 cm": (300, 425), "24X18in": (609.6, 457.2)}


def printed_scale(text, letter):
    return float(re.search(rf"{letter}\s?:\s+1 cm = ([\d.]+)", text)[1])


def by_ruler(svg, result):
    """Where the vertices belong, from the drawn axes and the printed scales alone."""
    axes = sorted(svg.paths("axes"), key=lambda path: -np.abs(path[-1] - path[0]).max())[:2]
    across, upright = sorted(axes, key=lambda path: np.ptp(path[:, 1]))
    text = " ".join(svg.texts())
    x = upright[0, 0] - 10 * result.flow / printed_scale(text, "Q")
    y = across[0, 1] + 10 * (result.level - 976) / printed_scale(text, "Z")
    return np.column_stack([x, y])


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.sample(3)
def test_svg_and_pdf_are_true_to_scale(paper):
    result = epure.construct("passy", paper=paper)
    plate = epure.draw(result, grid=False)
    svg, (page,) = Svg(plate), pdf_pages(plate)
    assert (svg.width, svg.height) == PAPERS[paper]
    assert svg.root.get("viewBox") == "0 0 {:g} {:g}".format(*PAPERS[paper])
    assert (page.width * MM, page.height * MM) == pytest.approx(PAPERS[paper], abs=0.01)

    expected, paths = by_ruler(svg, result), [path for path, _ in pdf_paths(page)]
    np.testing.assert_allclose(svg.paths("broken-line")[0], expected, atol=0.1)
    assert any(path.shape == expected.shape and np.abs(path - expected).max() < 0.1 for path in paths)

    chronicle, text = svg.paths("chronicle")[0], " ".join(svg.texts())
    np.testing.assert_allclose(chronicle[:, 1], expected[:, 1], atol=0.1)
    np.testing.assert_allclose(
        chronicle[:, 0] - chronicle[0, 0], 10 * result.t / printed_scale(text, "t"), atol=0.1
    )

    bar = svg.paths("check-bar")[0]
    assert np.ptp(bar[:, 0]) == pytest.approx(100, abs=0.01)
    assert any(np.allclose([path.min(0), path.max(0)], [bar.min(0), bar.max(0)], atol=0.01) for path in paths)
    assert all(f"{size:e}"[:4] in ("1.00", "2.00", "2.50", "4.00", "5.00") for size in result.scales.values())


def test_the_users_scales_are_kept_or_refused_with_one_that_fits():
    result = epure.construct("passy", scales={"level": 2, "flow": 5, "volume": 1000, "time": 200})
    svg = Svg(epure.draw(result))
    assert [printed_scale(" ".join(svg.texts()), letter) for letter in "ZQVt"] == [2, 5, 1000, 200]
    np.testing.assert_allclose(svg.paths("broken-line")[0], by_ruler(svg, result), atol=0.1)
    with pytest.raises(epure.InputError, match=r"level scale of 0\.1 per cm.*take 1 per cm"):
        epure.construct("passy", scales={"level": 0.1})


def test_a_users_matplotlib_settings_change_nothing():
    import matplotlib

    plain = epure.draw("passy").render("pdf")
    with matplotlib.rc_context({"savefig.bbox": "tight", "pdf.fonttype": 3, "figure.autolayout": True}):
        assert epure.draw("passy").render("pdf") == plain


def test_tiles_laid_cross_on_cross_give_the_whole_line():
    result = epure.construct("passy", paper="A2")
    whole = Svg(epure.draw(result, grid=False))
    pages = pdf_pages(epure.draw(result, tile="A4", grid=False))
    assert all(
        sorted((page.width * MM, page.height * MM)) == pytest.approx([210, 297], abs=0.01) for page in pages
    )

    def crosses(page):
        arms = [
            p
            for p, _ in pdf_paths(page)
            if len(p) == 2 and np.allclose(np.abs(p[1] - p[0]), (8, 0), atol=1e-3)
        ]
        return np.array([arm.mean(axis=0) for arm in arms])

    names = [re.search(r"Sheet ([A-Z])(\d)", page.extract_text()).groups() for page in pages]
    pitch = np.ptp(np.vstack([crosses(page) for page in pages]), axis=0)
    pieces, corner = [], None
    for (row, column), page in zip(names, pages, strict=True):
        shift = pitch * (int(column) - 1, ord("A") - ord(row))
        pieces += [path + shift for path, width in pdf_paths(page) if width > 0.6]
        corner = shapely.MultiLineString(pieces).bounds[::3] if corner is None else corner
    left, _, _, top = whole.lines("frame").bounds
    assembled = shapely.MultiLineString([piece - corner + (left, top) for piece in pieces])
    assert shapely.distance(shapely.points(whole.paths("broken-line")[0]), assembled).max() < 0.1


def test_pellis_diagonals_are_straight_parallel_and_where_the_formula_puts_them():
    svg = Svg(epure.draw_chart("pellis"))
    diagonals = [path for path in svg.paths("diagonals") if np.ptp(path[:, 0]) > 5]
    assert len(diagonals) > 100
    assert {len(path) for path in diagonals} == {2}
    assert np.ptp([np.arctan(np.divide(*(path[1] - path[0])[::-1])) for path in diagonals]) < 1e-3
    left, bottom, right, top = svg.lines("diameters").union(svg.lines("losses")).bounds
    for d, beta, flow in ((10, 0.425, 500), (4, 0.3725, 20), (30, 0.457, 10_000)):
        x = left + (right - left) * np.log(beta * d**2.5 / 0.253) / np.log(0.471e5 / 0.253)
        y = bottom + (top - bottom) * np.log(flow**2 / (beta**2 * d**5) / 0.05) / np.log(1000 / 0.05)
        assert shapely.Point(x, y).distance(svg.lines("diagonals")) < 0.01
        assert shapely.Point(x, y).distance(svg.lines("diameters")) < 0.01
