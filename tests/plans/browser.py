"""Drives a plan's page in Chromium, as a reader does."""

import json
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1500,1100"
)
PLOT = "const plot = Bokeh.documents[0].roots()[0], view = Bokeh.index.get_one(plot);"
PLACE_OF_BAR = """
const bars = plot.document.get_model_by_name("bars").data_source.data, [row] = arguments;
const box = view.canvas_view.el.getBoundingClientRect();
return [
  box.left + view.frame.x_scale.compute((bars.left[row] + bars.right[row]) / 2),
  box.top + view.frame.y_scale.compute((bars.top[row] + bars.bottom[row]) / 2),
];
"""
# Bokeh keeps its tooltips in shadow trees, which selectors do not enter.
DEEP_TEXTS = """
const within = (root) => [...root.querySelectorAll("*")].flatMap((each) => [
  ...(each.matches(arguments[0]) ? [each.textContent] : []),
  ...(each.shadowRoot ? within(each.shadowRoot) : []),
]);
return within(document);
"""


def start_chromium():
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser and driver):
        pytest.skip("needs chromium and chromedriver on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS.split() + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # Far from UTC, so that a date which the browser shifts would show.
    service = webdriver.ChromeService(driver, env=os.environ | {"TZ": "Asia/Shanghai"})
    return webdriver.Chrome(options, service)


class Page:
    def __init__(self, driver, path):
        self.driver = driver
        driver.get("about:blank")
        self.requests()
        driver.get(path.as_uri())
        self.wait_for(lambda: self.run("return document.body.dataset.ready"))

    def wait_for(self, condition):
        return WebDriverWait(self.driver, 30, 0.05).until(lambda _: condition())

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        return self.run(DEEP_TEXTS, selector)

    def column(self, part, name):
        data = "plot.document.get_model_by_name(arguments[0]).data_source.data"
        return self.run(f"{PLOT} return [...{data}[arguments[1]]]", part, name)

    def window(self):
        return self.run(f"{PLOT} return [plot.x_range.start, plot.x_range.end]")

    def axis_labels(self, side):
        return self.run(
            f"""{PLOT} const axis = view.owner.get_one(plot[arguments[0]][0]);
            const ticks = axis.tick_coords.major[axis.dimension];
            return axis.compute_labels(ticks).items.map((label) => label.text);""",
            side,
        )

    def place_of(self, row):
        return [round(each) for each in self.run(PLOT + PLACE_OF_BAR, row)]

    def point_at(self, x, y, click=False):
        actions = ActionBuilder(self.driver, duration=20)
        actions.pointer_action.move_to_location(x, y)
        if click:
            # Bokeh takes two clicks within 0.3 s for a double click, wherever they are.
            actions.pointer_action.pause(0.35).click()
        actions.perform()

    def complaints(self):
        """What the console has shown since the last call, such as errors and blocked requests."""
        entries = self.driver.get_log("browser")
        return [each["message"] for each in entries if each["level"] in ("WARNING", "SEVERE")]

    def requests(self):
        """The addresses asked for since the last call, apart from inline data."""
        events = (json.loads(e["message"])["message"] for e in self.driver.get_log("performance"))
        sent = (each["params"] for each in events if each["method"] == "Network.requestWillBeSent")
        return [url for each in sent if not (url := each["request"]["url"]).startswith("data:")]
