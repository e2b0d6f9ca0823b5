"""A report open in headless Chromium, used as a reader would use it."""

import shutil
from contextlib import contextmanager

import pytest

ABSENT = "needs python3-selenium, chromium and chromium-driver, which make test-full installs"
webdriver = pytest.importorskip("selenium.webdriver", reason=ABSENT)
ui = pytest.importorskip("selenium.webdriver.support.ui", reason=ABSENT)
Keys = webdriver.Keys

LAPTOP, PHONE = 1280, 375

# Only the driver's own connection resolves, so neither the page nor Chromium can go online.
ARGUMENTS = ["--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
             "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
             "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"]

# Clicks through from the first step to the last, and notes what is on show at each.
WALK = """
const text = (selector) => document.querySelector(selector)?.textContent ?? null;
const [slider, next] = ["slider", "next"].map((id) => document.getElementById(id));
const steps = [];
slider.value = 0;
slider.dispatchEvent(new Event("input"));
for (;; next.click()) {
  steps.push({fault: Number(document.getElementById("step").dataset.fault), page: text("#page"),
              victim: text("#victim"), marked: text("#queue .victim b"), why: text("#why")});
  if (next.disabled) return steps;
}
"""


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path, width=LAPTOP):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False})
        self.driver.get(path.as_uri())
        self.wait_for_steps()

    def wait(self, condition):
        return ui.WebDriverWait(self.driver, 60, 0.02).until(lambda _: condition())

    def wait_for_steps(self):
        self.wait(lambda: self.all("#step[data-fault], #stepper[hidden]"))

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def texts(self, selector):
        """Of the elements that are on show."""
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter((e) => e.checkVisibility()).map((e) => e.alt ?? e.textContent)", selector)

    def choose(self, menu, label):
        ui.Select(self.find(f"#{menu}")).select_by_visible_text(label)
        self.wait_for_steps()

    def fault(self):
        return int(self.find("#step").get_attribute("data-fault"))

    def walk(self):
        return self.driver.execute_script(WALK)

    def save_into(self, folder):
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                    {"behavior": "allow", "downloadPath": str(folder)})

    def complaints(self):
        """The console's messages, and charts that did not load."""
        return self.driver.get_log("browser") + self.driver.execute_script(
            "return [...document.images].filter((i) => !i.naturalWidth).map((i) => i.alt)")


@contextmanager
def chromium():
    program = shutil.which("chromedriver")
    if not program:
        pytest.skip(ABSENT)
    options = webdriver.ChromeOptions()
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for argument in ARGUMENTS:
        options.add_argument(argument)
    service = webdriver.chrome.service.Service(program)
    with webdriver.Chrome(service=service, options=options) as driver:
        driver.set_script_timeout(120)
        yield Browser(driver)


def logged_victims(section):
    """The victims that a log's section names, each with the number of its fault."""
    victims, fault = [], 0
    for word in section.split()[:-1]:
        if "=" not in word and word != "faultline-events":
            fault += word[0] == "f"
            if word[0] in "ew":
                victims.append((fault, word[1:]))
    return victims


def shown_victims(steps):
    """The same from a walk through the stepper, whose queue must mark each one."""
    evictions = [step for step in steps if step["victim"] != "none"]
    assert all(step["marked"] == step["victim"] for step in evictions)
    return [(step["fault"], step["victim"].rpartition(":")[2]) for step in evictions]
