"""What a plate holds, and its options."""

import re
from pathlib import Path

import numpy as np
import pytest

import epure
from epure.wording import LANGUAGES, entries
from tests.plants import UNUSUAL, plant
from tests.written import SVG, Svg, pdf_pages

TITLE = r"Cost $5 to $x^2$ <b> & \alpha *_a {level} \ </text>"


@pytest.fixture(scope="module")
def passy():
    return epure.construct("passy")


def test_the_sheet_and_one_step_are_lettered_as_in_the_article():
    svg = Svg(epure.draw("randens-throttled"))
    assert {"A", "M", "B′", "a", "a1", "Ha", "R2", "K", "δδ′", "c", "d", "ΔQ", "ΔV", "ΔZ"} <= set(
        svg.texts("lettered-step-text")
    )
    text = " ".join(svg.texts())
    assert all(name in text for name in ("(1)", "(2)", "(3)", "(4)", "αα′", "γ′", "100 %"))
    assert "F = 300† m²" in text
    assert "L = 16\xa0144 m, f = 31.1 m²" in text


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("randens-overflow", ["(5) Weir", "Spilled: Σ", "our addition"]),
        ("randens-differential", ["(4′)", "(4″)", "C′", "C″", "A″"]),
        ("passy-diosaz", ["d′ + d″", "Main tunnel", "q′ = 25", "q″ = 5"]),
        ("v-tunnel", ["Goutkin: 5 m", "Losses r′ − r″"]),
        (UNUSUAL["drains"], ["Drained at"]),
        (plant(assumed=["tunnel.loss", "a guess at the rest"]), ["6† m", "Assumed: a guess at the rest"]),
    ],
)
def test_each_kind_of_plant_shows_its_own_parts(case, expected):
    text = " ".join(Svg(epure.draw(case)).texts())
    assert [phrase for phrase in expected if phrase not in text] == []


def test_the_loss_difference_is_drawn_from_the_branch_flows():
    result = epure.construct("v-tunnel")
    first, second = result.branch_flows.T
    difference = 10 * first * abs(first) / 10**2 - 5 * second * abs(second) / 15**2
    svg = Svg(epure.draw(result))
    drawn = max(svg.paths("loss-difference"), key=len)[:, 1]
    numerals = [
        (w.ink.centroid.y, float(w.text)) for w in svg.writings("loss-difference-text") if w.text.isdigit()
    ]
    read = np.polyval(np.polyfit(*zip(*numerals, strict=True), 1), drawn)
    np.testing.assert_allclose(read, difference, atol=0.1)
    assert np.ptp(difference) > 5, "Goutkin took it for a constant"


def test_the_blank_sheet_is_the_plate_less_its_line(passy):
    full, blank = Svg(epure.draw(passy, sheet="working")), Svg(epure.draw(passy, blank=True))
    assert not {"broken-line", "chronicle", "lettered-step", "extremes", "times-text"} & set(blank.layers)
    assert all(
        blank.lines(layer).equals(full.lines(layer))
        for layer in ("axes", "parabolas", "line-3", "curve-4", "start")
    )
    assert "max." not in " ".join(blank.texts())


def test_construction_lines_to_taste(passy):
    def count(lines):
        svg = Svg(epure.draw(passy, lines=lines))
        return sum(
            len(svg.paths(layer)) for layer in ("construction", "lettered-step") if layer in svg.layers
        )

    assert 0 == count("none") < count([7]) < count([7, 8, 9]) < count("all") / 10
    with pytest.raises(epure.InputError, match="no step 141"):
        count([141])


def test_ink_is_black_unless_colour_is_asked_for(passy):
    def hues(**options):
        inks = re.findall(r'"#(..)(..)(..)"', epure.draw(passy, **options).render("svg").decode())
        return [ink for ink in inks if len(set(ink)) > 1]

    assert not hues(solver=True)
    assert hues(colour=True)


def test_line_weights_are_in_order_and_layers_switch(passy):
    svg = Svg(epure.draw(passy, solver=True))
    weights = [
        float(svg.layers[n][0].get("stroke-width"))
        for n in ("broken-line", "parabolas", "axes", "construction", "grid")
    ]
    assert weights == sorted(set(weights), reverse=True)
    assert (
        svg.lines("solver").hausdorff_distance(svg.lines("broken-line").union(svg.lines("chronicle"))) < 6.6
    )  # 3 % of swing
    assert "grid" not in Svg(epure.draw(passy, grid=False)).layers


def test_french_has_the_articles_terms_and_decimal_commas(passy):
    text = " ".join(Svg(epure.draw(passy, lang="fr")).texts())
    assert all(
        term in text for term in ("Courbe des volumes", "axe mobile", "Deuxième approximation", "13,7 m²")
    )
    assert not re.search(r"\d\.\d", text)


def test_every_text_is_in_both_languages_with_the_same_blanks():
    topics = [path.stem for path in (Path(epure.__file__).parent / "wording").glob("*.toml")]
    for texts in (texts for topic in topics for texts in entries(topic).values()):
        assert tuple(texts) == LANGUAGES
        assert sorted(re.findall(r"{\w+}", texts["en"])) == sorted(re.findall(r"{\w+}", texts["fr"]))


def test_files_are_clean_and_a_title_prints_as_typed():
    plate = epure.draw(plant(title=TITLE))
    svg, pdf = Svg(plate), plate.render("pdf")
    (page,) = pdf_pages(pdf)
    assert TITLE in " ".join(svg.texts())
    assert TITLE.replace(" ", "") in "".join(char["text"] for char in page.chars).replace(" ", "")
    assert {"α", "δ", "′", "Δ"} <= {char["text"] for char in page.chars}
    assert (page.images, list(svg.root.iter(f"{SVG}image"))) == ([], [])
    assert pdf.count(b"/FontFile2") == pdf.count(b"/Type /FontDescriptor") > 0
    fonts = {span.get("class") for span in svg.root.iter(f"{SVG}tspan")}
    assert (
        set(re.findall(r"@font-face{font-family:epure-(\w+);.*?base64", svg.root.find(f"{SVG}style").text))
        == fonts
    )


def test_a_plate_shows_itself_and_lends_its_figure(passy, tmp_path):
    plate = epure.draw(passy)
    assert plate._repr_svg_().startswith("<svg")
    assert plate.figure.get_size_inches() * 25.4 == pytest.approx([420, 297])
    assert plate.save(tmp_path / "plate.PNG").read_bytes().startswith(b"\x89PNG")
