"""`ruleproof report` writes one file that a browser shows whole, on a phone, on paper and with no network."""

import re
import shutil
from html import unescape
from pathlib import Path

import pytest
from saved import SAVED

from ruleproof.cli import main
from ruleproof.files import rulebooks, scenarios
from ruleproof.invariants.solicitation.probes import PROBES
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.probe.inquiries import inquiries_into
from ruleproof.report import view
from ruleproof.report.result import Report
from ruleproof.verify.result import Results

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
MARKUP = "<script>document.title='ran'</script>"
PROBE = "one-contract-cancels-pair"


def html_of(chosen, findings):
    """A report of given verdicts, with no solver."""
    found = {(each.rulebook, each.invariant.name) for each in findings}
    inquiries = [each for each in inquiries_into(PROBES, chosen) if (each.rulebook.name, each.probe.name) in found]
    results = Results({each.name: each for each in chosen}, findings)
    return view.page(Report(results, chosen, inquiries, "ruleproof report", is_partial=False))


def refutation(scenario):
    return Finding(scenario.rulebook.name, scenario.breaks, Verdict.REFUTED, events=scenario.events)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A report from the command, one of every saved witness, and one with markup for an id."""
    made = tmp_path_factory.mktemp("reports")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(made)
        patch.setenv("RULEPROOF_CACHE", str(made / "cache"))
        assert main(["report", "phlx-1081", "psx-pro-rata", "--only", PROBE, "--only", "splitting-never-wins"]) == 0
    saved = [scenarios.load(path) for path in sorted(SAVED.glob("*/*.json"))]
    (made / "all.html").write_text(html_of(rulebooks.load_all(None), list(map(refutation, saved))), encoding="utf-8")
    text = (SAVED / "phlx-1081" / "halt-trades-through.json").read_text(encoding="utf-8")
    (made / "markup.json").write_text(text.replace('"agency"', f'"{MARKUP}"').replace('"solicited"', f'"{"w" * 200}"'))
    marked = scenarios.load(made / "markup.json")
    (made / "markup.html").write_text(html_of([marked.rulebook], [refutation(marked)]), encoding="utf-8")
    return made


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser, folder):
    """Opens a report, and afterwards checks that it asked for nothing else and raised no error."""
    pages, faults = [], []

    def opened(name="ruleproof-report.html", **options):
        page, address = browser.new_page(offline=True, **options), (folder / name).as_uri()
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(address)
        pages.append(page)
        return page

    yield opened
    for page in pages:
        page.close()
    assert faults == []


def test_findings_come_first_and_the_report_says_how_to_reproduce_it(folder):
    html = (folder / "ruleproof-report.html").read_text(encoding="utf-8")
    assert re.findall(r'<section id="(\w+)"', html) == [
        "summary",
        "findings",
        "invariants",
        "verdicts",
        "grounds",
        "reproduce",
    ]
    assert len(re.findall(r'<svg class="ladder"', html)) == len(re.findall(r'<svg class="timeline"', html)) == 2
    assert f"ruleproof report phlx-1081 psx-pro-rata --only {PROBE}" in html
    assert all(words in html for words in ("as first filed", "25 June 2015", "34-75300", "only the invariants"))


def test_the_summary_tells_who_loses_the_remedy_and_the_readings(folder):
    summary, _, appendix = (folder / "ruleproof-report.html").read_text(encoding="utf-8").partition("<h1>Appendix")
    cells = dict(re.findall(r'<td data-label="(.+?)">(.*?)</td>', unescape(summary)))
    assert "A customer's Agency Order goes unfilled." in cells["Who loses"]
    assert (cells["Remedy"], cells["Depends on a reading*"]) == ("None offered.", "Not on those tried.")
    assert "Splitting an order in two wins it more shares" in summary
    assert appendix.count("<strong>Other readings.</strong>") == 2


def test_no_finding_is_titled_by_its_slug(folder):
    html = (folder / "all.html").read_text(encoding="utf-8")
    titles = re.findall(r"<h3>\d+\. (.*)</h3>", html)
    assert len(titles) == html.count('<article class="finding"') > 20
    summary = re.sub(r"<.*?>", "", html.partition('<section id="summary">')[2].partition("</section>")[0])
    slugs = {each.name for rulebook in rulebooks.load_all(None) for each in rulebook.invariants}
    assert slugs.isdisjoint(re.findall(r"[\w-]+", " ".join([summary, *titles])))


def test_the_summary_of_every_finding_prints_on_two_pages(visit):
    page = visit("all.html")
    page.evaluate("document.querySelectorAll('.appendix, .appendix ~ *').forEach(each => each.remove())")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 2


def test_every_link_leads_to_one_place_in_the_file(folder):
    html = (folder / "all.html").read_text(encoding="utf-8")
    ids = re.findall(r' id="([^"]+)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href|src)="([^"]+)"', html)) - {f"#{each}" for each in ids} == {"data:,"}


@pytest.mark.parametrize(("verdict", "words"), [(Verdict.UNDECIDED, "undecided"), (Verdict.PROVED, "proved")])
def test_a_surprise_is_told_at_the_top_and_gets_no_filed_answer(verdict, words):
    inquiry = next(each for each in inquiries_into(PROBES) if each.probe.name == "halt-trades-through")
    html = html_of([inquiry.rulebook], [Finding("phlx-1081", inquiry.invariant, verdict)])
    assert f"{words}, expected to fail" in html.partition("</header>")[0]
    assert inquiry.probe.answer not in html


def test_bad_input_leaves_an_earlier_report_as_it_was(cli):
    Path("ruleproof-report.html").write_text("earlier")
    for arguments, message in ((["--only", "halt-trade-through"], "Did you mean"), (["--output", "."], "a folder")):
        ran = cli("report", *arguments)
        assert ran.status == 2 and message in ran.err
    assert Path("ruleproof-report.html").read_text() == "earlier"


def test_the_keyboard_steps_through_the_events(visit):
    page = visit()
    scenario = page.locator(f"#{PROBE} .scenario")
    cards, place, steps = scenario.locator(".card:visible"), scenario.locator("output"), scenario.locator("li").count()
    everything = cards.count()
    scenario.get_by_role("button", name="Start").focus()
    page.keyboard.press("Enter")
    assert place.inner_text() == f"Step 1 of {steps}" and cards.count() < everything
    assert scenario.locator(".ladder .fate:visible").count() == 0
    page.keyboard.press("ArrowRight")
    assert place.inner_text() == f"Step 2 of {steps}"
    page.keyboard.press("End")
    assert cards.count() == everything and scenario.locator(".ladder .fate:visible").count() > 0
    scenario.get_by_role("button", name="Back").click()
    assert place.inner_text() == f"Step {steps - 1} of {steps}"


def test_on_paper_and_without_scripts_every_step_shows(visit):
    printed, plain = visit(), visit(java_script_enabled=False)
    printed.get_by_role("button", name="Start").first.click()
    printed.emulate_media(media="print")
    for page in (printed, plain):
        assert page.locator("[data-at]:visible").count() == page.locator("[data-at]").count()
        assert page.locator("button:visible").count() == 0
    assert printed.locator(".steps .later").first.evaluate("step => getComputedStyle(step).opacity") == "1"


@pytest.mark.parametrize("name", ["all.html", "markup.html"])
def test_nothing_overflows_a_phone(visit, name):
    page = visit(name, viewport={"width": 320, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_an_id_is_shown_as_text(visit):
    page = visit("markup.html")
    assert page.title() != "ran" and page.locator("script").count() == 1
    assert all(MARKUP in page.locator(part).first.inner_text() for part in (".steps", ".beside"))
    assert "<script>" in page.locator(".ladder").text_content()
