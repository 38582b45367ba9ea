// Building a question from picked words. Each clause writes its part of the condition, and the server parses the whole.

const COMPARISONS = [
  [">", "is more than"],
  [">=", "is at least"],
  ["==", "is exactly"],
  ["<=", "is at most"],
  ["<", "is less than"],
  ["!=", "is not"],
];
const PRESENCE = [
  ["is None", "does not exist"],
  ["is not None", "exists"],
];
const listing = new Work("words");
const asking = new Work("ask");
let vocabularies = [];
let answer;
const vocabulary = () => vocabularies[$("#vocabulary").value];
const meaningOf = (word) => make("p", { className: "small" }, unquoted(word.meaning));

async function listWords() {
  const { result } = await listing.run({ rulebook: $("#ask-rulebook").value }, "Reading the words");
  if (!result) return;
  vocabularies = result.vocabularies;
  $("#vocabulary").replaceChildren(...vocabularies.map((each, n) => new Option(each.label, n)));
  $("#vocabulary").parentNode.hidden = vocabularies.length < 2;
  drawWords();
}

// A question is kept for another rule that has the same words.
function drawWords() {
  const { subject, words } = vocabulary();
  const names = words.map((word) => word.name).join();
  if ($("#words").dataset.names !== names) {
    $("#clauses").replaceChildren();
    $("#condition").value = "";
  }
  $("#words").dataset.names = names;
  $("#subject").textContent = `A question is about ${unquoted(subject)}.`;
  const entryFor = (word) => {
    const entry = button(make("strong", {}, word.label), () => addClause(word));
    entry.append(" ", make("span", { className: "small" }, unquoted(word.meaning)));
    return make("li", {}, entry);
  };
  $("#words").replaceChildren(...words.slice(vocabularies.length > 1 ? 1 : 0).map(entryFor));
  findWords();
}

function findWords() {
  const sought = spaced($("#find").value).trim().toLowerCase();
  for (const entry of $$("#words li")) entry.hidden = !entry.textContent.toLowerCase().includes(sought);
}

// Each of these gives a clause's controls, any lines to go under them, and a function that writes it.
function testOf(word, written) {
  const about = (what) => ({ ariaLabel: `${word.label}: ${what}` });
  if (word.kind === "flag") {
    const sense = menu([["", "is so"], ["not ", "is not so"]], about("whether it is so"));
    return { controls: [sense], write: () => sense.value + written };
  }
  if (word.kind === "text") {
    const sense = menu([["==", "is"], ["!=", "is not"]], about("comparison"));
    const choice = menu(word.choices, about("value"));
    return { controls: [sense, choice], write: () => `${written} ${sense.value} "${choice.value}"` };
  }
  if (word.kind === "paragraphs") {
    const sense = menu([["in", "include"], ["not in", "do not include"]], about("comparison"));
    const choice = menu(vocabulary().paragraphs.map((each) => [each, each]), about("paragraph"));
    return { controls: [sense, choice], write: () => `"${choice.value}" ${sense.value} ${written}` };
  }
  return word.kind === "orders" ? ordersTest(about) : amountTest(word, written, about);
}

function amountTest(word, written, about) {
  const isPrice = word.kind === "price";
  const peers = vocabulary().words.filter((each) => each.kind === word.kind && each !== word);
  const sense = menu([...COMPARISONS, ...(word.optional ? PRESENCE : [])], about("comparison"));
  const choices = [["", isPrice ? "this many dollars" : "this number"], ...peers.map((e) => [e.name, e.label])];
  const other = menu(choices, about("compared with"));
  const amount = make("input", { value: isPrice ? "1.00" : "0", autocomplete: "off", ...about("amount") });
  const meaning = make("p", { className: "small" });
  const write = () => {
    const peer = peers.find((each) => each.name === other.value);
    other.hidden = sense.value.startsWith("is");
    amount.hidden = other.hidden || Boolean(peer);
    tell(meaning, peer && !other.hidden ? `${peer.label}: ${unquoted(peer.meaning)}` : "");
    const figure = amount.value.replace(/[$\s]|,(?=\d{3}(?!\d))/g, "");
    return `${written} ${sense.value} ${other.hidden ? "" : other.value || figure}`.trim();
  };
  return { controls: [sense, other, amount], under: [meaning], write };
}

function ordersTest(about) {
  const kinds = [["any", "at least one has"], ["all", "every one has"], ["not any", "none has"]];
  const extent = menu(kinds, about("how many"));
  const tests = new Map();
  const list = make("div");
  const offers = vocabulary().fields.map((field) =>
    button(`+ ${field.label}`, () => {
      const test = testOf(field, `o.${field.name}`);
      const drop = () => (tests.delete(part), part.remove(), extent.focus(), writeCondition());
      const part = clauseFor("div", field, test, drop);
      tests.set(part, test);
      list.append(part);
      test.controls[0].focus();
      writeCondition();
    }, { title: field.meaning }),
  );
  const write = () => {
    const all = [...tests.values()].map((test) => test.write()).join(" and ");
    return `${extent.value}(${all || "o.size > 0"} for o in orders)`;
  };
  return { controls: [extent], under: [list, make("div", { className: "line" }, ...offers)], write };
}

function clauseFor(tag, word, test, drop) {
  const remove = button("Remove", drop, { className: "link", ariaLabel: `Remove ${word.label}` });
  const line = make("div", { className: "line" }, make("strong", {}, word.label), ...test.controls, remove);
  return make(tag, {}, line, meaningOf(word), ...(test.under ?? []));
}

function addClause(word) {
  const test = testOf(word, word.name);
  const clause = clauseFor("li", word, test, () => (clause.remove(), $("#joiner").focus(), writeCondition()));
  $("#clauses").append(Object.assign(clause, { write: test.write }));
  test.controls[0].focus();
  writeCondition();
}

// Where a rule has several vocabularies, the first word of each is always true, and says which is meant.
function writeCondition() {
  const joiner = $("#joiner").value;
  const text = $$("#clauses > li").map((clause) => clause.write()).join(` ${joiner} `);
  const led = () => `${vocabulary().words[0].name} and ${joiner === "or" ? `(${text})` : text}`;
  $("#condition").value = text && vocabularies.length > 1 ? led() : text;
  forgetAnswer();
}

function forgetAnswer() {
  asking.refuse("");
  $("#answered").hidden = true;
}

$("#question").onsubmit = async () => {
  forgetAnswer();
  const given = { rulebook: $("#ask-rulebook").value, condition: $("#condition").value };
  if (!given.condition.trim()) return asking.refuse("Pick at least one word first.");
  const { result } = await asking.run(given, "Reading the question");
  if (!result) return;
  answer = result;
  fill($("#answer"), answer.html);
  $("#edit-case").hidden = !answer.scenario;
  $("#answered").hidden = false;
  $("#answered h2").focus();
  $("#answered").scrollIntoView();
};
$("#edit-case").onclick = () => openScenario({ text: answer.scenario });
$("#save-answer").onclick = () => download("answer.html", answer.page);
$("#clauses").oninput = $("#joiner").oninput = writeCondition;
$("#condition").oninput = forgetAnswer;
$("#find").oninput = findWords;
$("#vocabulary").onchange = () => (forgetAnswer(), drawWords());
$("#ask-rulebook").onchange = () => (forgetAnswer(), listWords());
onShow.ask = () => vocabularies.length || listWords();
