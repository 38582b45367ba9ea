"""What a person who never uses a terminal can do in the page. The tests share one server and one browser."""

import json
import os

import pytest
from page_edits import QUIET, chromium, served

import ruleproof

MARKUP = "<img src=x onerror=\"document.title='ran'\"></main>"
BYPASSED = "[data-question=aon-customer-bypassed][data-rulebook=phlx-1081]"
LOG = """time,event,id,capacity,side,size,price,contra_id,contra_capacity,contra_price,buy,sell
09:30:00.000,solicit,agency,customer,buy,500,1.05,solicited,firm,1.05,,
09:30:00.100,response,maker,market_maker,sell,500,1.04,,,,,
09:30:00.200,order,<i>public</i>,customer,sell,100,1.04,,,,,
,trade,,,,500,1.04,,,,agency,maker
"""
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    if chromium() is None:
        pytest.skip("there is no chromium on PATH")
    environment = os.environ | {"RULEPROOF_CACHE": str(tmp_path_factory.mktemp("cache"))}
    api = pytest.importorskip("playwright.sync_api")
    with served(env=environment) as (_, address), api.sync_playwright() as driver:
        page, faults = driver.chromium.launch(executable_path=chromium(), args=QUIET).new_page(), []
        ours = (address.partition("?")[0], "blob:", "file:")
        page.add_init_script('performance.getEntriesByType("navigation")[0].type == "reload" || sessionStorage.clear()')
        page.set_default_timeout(120_000)
        page.on("request", lambda request: request.url.startswith(ours) or faults.append(request.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        yield page, address, faults


@pytest.fixture
def page(tab):
    """On the first view. Afterwards, it has fetched nothing from elsewhere and raised no error."""
    page, address, faults = tab
    faults.clear()
    page.set_viewport_size({"width": 1200, "height": 800})
    page.goto(address)
    yield page
    assert faults == []


def shows(page, part, words):
    """The part's text, once it has the words."""
    page.locator(part, has_text=words).first.wait_for()
    return " ".join(page.locator(part).first.inner_text().split())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def saved(page, name, path):
    with page.expect_download() as saving:
        press(page, name)
    saving.value.save_as(path)
    return path


def pick(page, word):
    page.click(f"#words button:has(strong:text-is('{word}'))")


def fits(page):
    page.set_viewport_size({"width": 360, "height": 700})
    return page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_question_opens_as_a_ladder_and_a_timeline_by_keyboard_alone(page):
    assert fits(page)
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert "The Solicited Order trades" in shows(page, "#introduction", "Asked by the Commission")
    assert "break the claim" in shows(page, "#outcome", "agency buys 500 from solicited at $1.00.")
    assert "100 customer" in page.text_content("#steps .ladder")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.inner_text("#steps output") == f"Step 1 of {page.locator('#steps .timeline .dot').count()}"
    page.get_by_role("button", name="Remove row 3").press("Enter")
    shows(page, "#outcome", "Removed")
    assert page.evaluate("document.activeElement.ariaLabel") == "Remove row 2"
    assert fits(page)


def test_an_order_is_added_changed_and_saved_with_the_paragraph_and_who_gains(page, tmp_path):
    page.click(BYPASSED)
    press(page, "Add")
    row = page.locator("#orders tbody").last
    row.get_by_label("Size").fill("500")
    row.get_by_label("Price ($)").fill("0.985")
    assert "Row 4, Price ($): '0.985' is finer than a cent" in shows(page, "#play-status", "finer")
    assert row.get_by_label("Price ($)").get_attribute("aria-invalid") == "true"
    row.get_by_label("Price ($)").fill("0.98")
    outcome = shows(page, "#outcome", "agency buys 500 from order-1 at $0.98.")
    assert "Decided by 1081(ii)(E)(1)." in outcome
    assert "Gains The customer's Agency Order (agency) pays $1,000 less for 500 contracts." in outcome
    assert "Loses The broker-dealer's Solicited Order (solicited) goes unfilled" in outcome
    assert "do not break the claim" in outcome

    page.reload()
    assert shows(page, "#outcome", "order-1") == outcome
    played = ruleproof.run(saved(page, "Save the scenario", tmp_path / "edited.json"))
    assert played["status"] == 0
    assert [(each["sell"], each["price"]) for each in played["trades"]] == [("order-1", "0.98")]
    page.goto(saved(page, "Save this page", tmp_path / "edited.html").as_uri())
    assert "pays $1,000 less" in page.inner_text("main")
    assert page.locator(".ladder").count() == page.locator(".beside").count() == 1
    assert "token" not in page.content()


def test_a_remedy_and_a_reading_stand_beside_the_rule(page):
    page.click(BYPASSED)
    assert "agency Agency Order, customer buys 500 at 1.00" in shows(page, "#beside", "is cancelled")
    assert "Loses The customer's Agency Order (agency) goes unfilled" in shows(page, "#beside", "by the switch")
    page.get_by_label("blocks the cross").select_option("No")
    shows(page, "#beside", "Switch a remedy")

    sizes = [("small", 300), ("large", 400)]
    pair = {"price": "1.05", "contra_id": "solicited", "contra_capacity": "firm", "contra_price": "1.05"}
    events = [{"event": "solicit", "id": "agency", "capacity": "customer", "side": "buy", "size": 500, **pair}]
    terms = {"event": "response", "capacity": "firm", "side": "sell", "price": "1.04"}
    text = json.dumps({"rulebook": "phlx-1081", "events": events + [terms | {"id": i, "size": s} for i, s in sizes]})
    page.set_input_files("#scenario-file", {"name": "a.json", "mimeType": "text/plain", "buffer": text.encode()})
    shows(page, "#outcome", "agency buys 215 from small")
    page.click("[data-group=readings] summary")
    page.get_by_label("left over by pro rata rounding").select_option("Largest size")
    assert "Gains The firm's Response (large) now sells another 1 contract, worth $104." in shows(
        page, "#beside", "Gains"
    )
    differing = [each.split()[0] for each in page.locator("#beside .differs th").all_inner_texts()]
    assert differing == ["agency", "small", "large"]


@pytest.mark.long
def test_picked_words_give_orders_to_edit(page):
    page.get_by_role("link", name="Can this happen?").click()
    pick(page, "improved")
    pick(page, "orders")
    press(page, "+ account")
    page.get_by_label("account: value").select_option("Professional")
    assert "Whose account it is for." in shows(page, "#clauses", "the Solicited Order is cancelled")
    assert page.input_value("#condition") == 'improved and any(o.capacity == "professional" for o in orders)'
    press(page, "Ask")
    assert "Yes, it can happen." in shows(page, "#answer", "The question is about")
    assert fits(page)
    press(page, "Edit these orders")
    shows(page, "#outcome", "solicited is cancelled")
    assert "professional" in page.eval_on_selector_all("#orders [name=capacity]", "all => all.map(each => each.value)")


@pytest.mark.long
def test_picked_words_give_a_proof_that_can_first_be_cancelled(page):
    page.get_by_role("link", name="Can this happen?").click()
    pick(page, "agency buys")
    pick(page, "highest trade price")
    page.get_by_label("highest trade price: compared with").select_option("stop price")
    press(page, "Ask")
    shows(page, "#ask-status .working", "Looking for")
    press(page, "Cancel")
    shows(page, "#ask-status", "Cancelled.")
    assert page.locator("#answered").is_hidden()
    press(page, "Ask")
    answer = shows(page, "#answer", "The question is about")
    assert "No, it cannot happen. This is proved for any number of orders" in answer
    assert "What the proof assumes" in answer
    assert page.locator("#edit-case").is_hidden()


def test_a_dropped_log_is_audited(page, tmp_path):
    page.evaluate(DROP, ["<i>day.csv", LOG])
    assert "<i>day.csv: it names no rulebook. Choose one above." in shows(page, "#findings", "Nothing was audited")
    page.select_option("#log-form [name=rulebook]", "phlx-1081")
    assert "agency buys 100 from <i>public</i> at 1.04" in shows(page, "#findings", "Row 5: misallocated")
    assert page.locator("#findings i").count() == 0
    assert fits(page)
    assert "Row 5: misallocated" in saved(page, "Save this page", tmp_path / "audit.html").read_text(encoding="utf-8")


def test_markup_in_an_id_or_a_title_stays_text(page, tmp_path):
    order = {"event": "order", "size": 100, "price": "10.00"}
    events = [order | {"id": MARKUP, "side": "buy"}, order | {"id": "w" * 200, "side": "sell"}]
    text = json.dumps({"rulebook": "psx-pro-rata", "title": MARKUP, "source": MARKUP, "events": events})
    page.set_input_files("#scenario-file", {"name": "a.json", "mimeType": "text/plain", "buffer": text.encode()})
    assert f"{MARKUP} buys 100 from www" in shows(page, "#outcome", "Decided by")
    assert page.inner_text("#introduction h1") == page.input_value("#orders [name=id] >> nth=0") == MARKUP
    page.fill("#orders [name=size] >> nth=0", MARKUP)
    shows(page, "#play-status", "<img src=x")
    assert page.locator("img").count() == 0
    page.fill("#orders [name=size] >> nth=0", "50")
    shows(page, "#outcome", "Loses")
    assert (page.locator("img").count(), fits(page)) == (0, True)
    page.goto(saved(page, "Save this page", tmp_path / "marked.html").as_uri())
    assert (page.title(), page.locator("img").count()) == (f"{MARKUP} (edited)", 0)
