"""How long an edit in the page of `ruleproof serve` takes to show, in a real browser.

    python benchmarks/page_edits.py [--edits N] [--screenshot FILE]

The time runs on the clock, from the keystroke to the first frame after the new outcome, so leave the machine idle.
Beside it is the other way to the same answer: `ruleproof run` on the saved scenario. It needs `chromium` on PATH.
"""

import argparse
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
CASES = [("aon-customer-bypassed", "phlx-1081"), ("complex-aon-ignored", "phlx-1081-complex")]
TIMED_EDIT = """(size) => new Promise((done) => {
  const input = [...document.querySelectorAll("#orders [name=size]")].at(-1);
  const began = performance.now();
  const watch = new MutationObserver(() => {
    watch.disconnect();
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - began)));
  });
  watch.observe(document.querySelector("#outcome"), { childList: true });
  input.value = size;
  input.dispatchEvent(new Event("input"));
})"""


@contextmanager
def served(**options):
    """The server's process and its address."""
    line = [sys.executable, "-m", "ruleproof", "serve", "--port", "0", "--no-open"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.terminate()


def chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


def processor_seconds() -> float:
    """Of the server, its workers, the browser and its driver."""
    return sum(sum(each.cpu_times()[:4]) for each in psutil.Process().children(recursive=True))


def measured(page, edits: int, folder: Path) -> str:
    page.locator("#orders [name=size]").last.focus()
    used = processor_seconds()
    times = [page.evaluate(TIMED_EDIT, str(101 + 37 * n)) for n in range(edits)]
    used = 1000 * (processor_seconds() - used) / edits
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save the scenario").click()
    saving.value.save_as(folder / "edited.json")
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "ruleproof", "run", folder / "edited.json"], check=True, capture_output=True)
    figures = median(times), max(times), used, 1000 * (time.perf_counter() - began)
    return " | ".join(f"{each:,.0f} ms" for each in figures)


def main() -> None:
    from playwright.sync_api import sync_playwright

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--edits", type=int, default=30, help="for each scenario")
    parser.add_argument("--screenshot", type=Path, help="also take the manual's picture")
    given = parser.parse_args()
    with served(stderr=subprocess.DEVNULL) as (_, address), sync_playwright() as driver, TemporaryDirectory() as folder:
        browser = driver.chromium.launch(executable_path=chromium(), args=QUIET)
        print("| Witness | Median | Slowest | Processor time for each | `ruleproof run` |\n" + "|---" * 5 + "|")
        for question, rulebook in CASES:
            page = browser.new_page(viewport={"width": 1100, "height": 1345})
            page.goto(address)
            page.click(f"[data-question={question}][data-rulebook={rulebook}]")
            page.wait_for_selector("#beside table")
            if given.screenshot and (question, rulebook) == CASES[0]:
                page.screenshot(path=given.screenshot)
            page.set_viewport_size({"width": 1280, "height": 800})
            print(f"| `{question}` | {measured(page, given.edits, Path(folder))} |", flush=True)
            page.close()


if __name__ == "__main__":
    main()
