"""A lesson's page as a student meets it in Chromium, and a plant whose equations a test can work by hand."""

import os
import re
import shutil

import pytest

from tests.plants import JOHNSON

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="no Chromium: put it on PATH, or its path in CHROMIUM"
)

LAPTOP, PHONE = (1280, 720), (360, 640)
both_screens = pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])

PARTS = {
    name: JOHNSON.parent / "parts" / f"{name}.toml"
    for name in ("gate", "power-stable", "air-cushion", "tailrace")
}
THROTTLED = {
    "reservoir": {"level": 100},
    "tunnel": {"length": 5000, "area": 12, "loss": {"head": 6, "at_flow": 30}},
    "tank": {"area": 100},
    "throttle": {"head": 8, "at_flow": 30},
    "manoeuvre": {"flow": [[0, 30], [0, 0]]},
    "run": {"duration": 300, "steps": [[0, 20], [200, 10]], "sheet": "working"},
}
L_OVER_GF, LOSS, THROTTLE, AREA, STATIC = 5000 / (9.81 * 12), 6 / 30**2, 8 / 30**2, 100, 100


def head_at(flow, level, throttle=THROTTLE):
    return level - STATIC + (LOSS + throttle) * flow * abs(flow)


def after(start, reading, dt, throttle=THROTTLE):
    """The flow and level of that plant, Δt after `start`, by the rates at `reading`."""
    return start[0] - head_at(*reading, throttle) * dt / L_OVER_GF, start[1] + reading[0] * dt / AREA


def figures(text):
    return [float(each.replace("−", "-")) for each in re.findall(r"(?<![\w.])−?\d+(?:\.\d+)?", text)]


def on_screen(page, x, y):
    """The pixel that shows a place of the sheet, as the browser itself has it; None if it is out of view."""
    return page.evaluate(
        """([x, y]) => {
            const pane = [...document.querySelectorAll(".pane")].find((each) => {
                const box = each.parentNode.viewBox.baseVal;
                return box.x <= x && x <= box.x + box.width && box.y <= -y && -y <= box.y + box.height;
            });
            const at = pane && new DOMPoint(x, y).matrixTransform(pane.getScreenCTM());
            return at ? [at.x, at.y] : null;
        }""",
        [x, y],
    )


def labels(page):
    return page.locator("#labels .label").all_inner_texts()


def dot(page, name):
    """In px, with y downward."""
    found = page.locator(f'.dot-tip[data-name="{name}"]').last
    return [float(found.get_attribute(axis)) for axis in ("cx", "cy")]
