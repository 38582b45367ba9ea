// Opening a scenario, its table of orders, and the switches for its rule.

const COLUMNS = ["series", "id", "capacity", "side", "size", "price", "time"];
const opening = new Work("open");
const playing = new Work("play");
const saving = new Work("save");
let form; // what the server says of the scenario that was opened
let state; // what the server is sent: where it started, its events, and the settings that are switched
let lastSaved; // the events, as they were opened or saved
let isPlaying = false;
let isBehind = false;
const unfolded = new WeakSet();

async function openScenario(start, kept) {
  const isUnsaved = state && JSON.stringify(state.events) !== lastSaved;
  if (isUnsaved && !confirm("Your edits to the open scenario are not saved. Open another in its place?")) return;
  const { result } = await opening.run(start, "Opening");
  if (!result) return;
  playing.stop();
  form = result;
  lastSaved = JSON.stringify(form.events);
  state = kept ?? { start, events: structuredClone(form.events), switched: { ...form.switched } };
  fill($("#introduction"), form.html);
  for (const part of $$(".follows")) part.replaceChildren();
  $("#add select").replaceChildren(...Object.entries(form.kinds).map(([name, kind]) => new Option(kind.label, name)));
  if ("order" in form.kinds) $("#add select").value = "order";
  drawRows();
  drawSwitches();
  $(".top [href='#scenario']").hidden = false;
  kept ? showView() : goTo("scenario");
  await play();
}

// Edits that come while one is being played are played together after it.
async function play() {
  try {
    sessionStorage.setItem(location.search, JSON.stringify(state));
  } catch {} // Without storage, only a reload loses the edits.
  isBehind = true;
  if (isPlaying) return;
  isPlaying = true;
  while (isBehind) {
    isBehind = false;
    const reply = await playing.run(state, "Playing the orders");
    if (!isBehind) inPlace(() => showPlayed(reply));
  }
  isPlaying = false;
}

// The control in use stays where it is on the screen, however much the ladder above it grows.
function inPlace(change) {
  const control = document.activeElement;
  const { top } = control.getBoundingClientRect();
  change();
  if (control.matches("input, select, button") && control.isConnected) scrollBy(0, control.getBoundingClientRect().top - top);
}

function showPlayed({ result, error, cause, places = [] }) {
  $("[data-view=scenario]").classList.toggle("stale", !result);
  for (const each of $$("[aria-invalid]")) each.removeAttribute("aria-invalid");
  $$("#orders .fate").forEach((fate, n) => tell(fate, (result?.fates[n + 1] ?? []).join(" ")));
  if (result) for (const part of ["outcome", "steps", "beside"]) fill($(`#${part}`), result[part]);
  if (error) {
    const number = places[0]?.match(/^event (\d+)$/)?.[1];
    const within = number ? $$("#orders tbody")[number - 1] : places[0] === "settings" ? $("#switches") : null;
    const missing = cause?.match(/^the field '(\w+)' is missing/)?.[1];
    const control = within && $$("[name]", within).find((each) => each.name === (missing ?? places[1]));
    control?.setAttribute("aria-invalid", "true");
    const place = [number && `Row ${number}`, control && $("span", control.parentNode).firstChild.data].filter(Boolean);
    if (place.length) tell(playing.alarm, `${place.join(", ")}: ${missing ? "this must be filled in" : cause}`);
  }
  tell($("#beside-error"), error ? playing.alarm.textContent : "");
}

// A value that is blank, or the default of a menu, is left out of `values`.
function controlFor(term, values, changed = () => {}) {
  const blank = term.default || term.required ? [] : [["", "Not given"]];
  const control = term.choices.length
    ? menu([...blank, ...term.choices])
    : make("input", { autocomplete: "off", spellcheck: false });
  control.name = term.name;
  control.value = values[term.name] ?? term.default;
  control.oninput = () => {
    if (control.value.trim() === term.default) delete values[term.name];
    else values[term.name] = control.value;
    changed();
    play();
  };
  return make("label", {}, make("span", {}, term.label), control);
}

function rowFor(row, n, columns) {
  const { label, terms } = form.kinds[row.event];
  const cells = columns.map(({ name }) => terms.find((term) => term.name === name));
  const isInSight = (term) => term.required || term.name in row || /^(bid|ask|contra_price)$/.test(term.name);
  const others = terms.filter((term) => !COLUMNS.includes(term.name));
  const shown = others.filter((term) => unfolded.has(row) || isInSight(term));
  const act = (words, about, change, properties) =>
    button(words, () => redraw(change(), words), { ariaLabel: `${about} row ${n + 1}`, value: words, ...properties });
  const move = (by) => () => (state.events.splice(n + by, 0, ...state.events.splice(n, 1)), n + by);
  const actions = [
    act("More", "More terms of", () => (unfolded.delete(row) || unfolded.add(row), n), {
      ariaExpanded: unfolded.has(row),
    }),
    act("↑", "Move up", move(-1), { disabled: n === 0 }),
    act("↓", "Move down", move(1), { disabled: n === state.events.length - 1 }),
    act("Remove", "Remove", () => (state.events.splice(n, 1), Math.min(n, state.events.length - 1))),
  ];
  const main = [
    make("th", { scope: "rowgroup" }, `${n + 1}. ${label}`),
    ...cells.map((term) => make("td", {}, ...(term ? [controlFor(term, row)] : []))),
    make("td", { className: "actions" }, ...actions),
  ];
  const rest = [
    make("div", { className: "terms" }, ...shown.map((term) => controlFor(term, row))),
    make("p", { className: "fate", hidden: true }),
  ];
  return make(
    "tbody",
    {},
    make("tr", { className: "main" }, ...main),
    make("tr", { className: "rest" }, make("td"), make("td", { colSpan: columns.length + 1 }, ...rest)),
  );
}

function drawRows() {
  const terms = Object.values(form.kinds).flatMap((kind) => kind.terms);
  const columns = COLUMNS.flatMap((name) => terms.find((term) => term.name === name) ?? []);
  const headings = [{ name: "row", label: "Row" }, ...columns].map(({ name, label }) =>
    make("th", { scope: "col", className: name }, label),
  );
  const head = make("thead", {}, make("tr", {}, ...headings, make("td")));
  $("#orders").replaceChildren(head, ...state.events.map((row, n) => rowFor(row, n, columns)));
}

// The keyboard's focus goes to the same button in row `n`, or else to the row's first control.
function redraw(n, pressed) {
  drawRows();
  const row = $$("#orders tbody")[n];
  const same = row && $$("button:enabled", row).find((each) => each.value === pressed);
  (same ?? (row ? $("input, select", row) : $("#add select"))).focus();
  play();
}

// It starts from the terms of the rows above, so that it plays at once.
function newRow(event) {
  const row = { event };
  const last = (name) => state.events.findLast((each) => each[name] && !each.series)?.[name];
  const used = new Set(state.events.flatMap(Object.values));
  const { terms } = form.kinds[event];
  const isOrder = terms.some((term) => term.name === "side");
  for (const { name, kind, choices, required } of terms) {
    if (kind === "price" && isOrder && /^(contra_)?price$/.test(name)) row[name] = last("price") ?? "1.00";
    else if (!required) continue;
    else if (choices.length) row[name] = (name === "side" && last(name)) || choices[0][0];
    else if (kind !== "text") row[name] = last(name) ?? "100";
    else if (!isOrder && last(name)) row[name] = last(name);
    else {
      let n = 1;
      while (used.has(`${event}-${n}`)) n += 1;
      used.add((row[name] = `${event}-${n}`));
    }
  }
  return row;
}

function drawSwitches() {
  const groups = $$("#switches details");
  for (const group of groups) {
    const terms = form.switches.filter((term) => term.group === group.dataset.group);
    const controls = terms.map((term) => {
      const mark = () => label.classList.toggle("on", term.name in state.switched);
      const label = controlFor(term, state.switched, mark);
      label.firstChild.append(make("span", { className: "small" }, term.about));
      mark();
      return label;
    });
    $("div", group).replaceChildren(...controls);
    group.hidden = !terms.length;
    group.open = terms.some((term) => term.name in state.switched) || group === groups.find((each) => !each.hidden);
  }
  const choices = [
    ...form.kin.map(({ title, settings }) => [`Switch all to ${title}`, settings]),
    ["Switch all back", {}],
  ];
  const switchAll = (settings, n) => () => {
    const differing = form.switches.filter(({ name, default: own }) => (settings[name] ?? own) !== own);
    state.switched = Object.fromEntries(differing.map(({ name }) => [name, settings[name]]));
    drawSwitches();
    $$("#kin button")[n].focus();
    play();
  };
  $("#kin").replaceChildren(...choices.map(([words, settings], n) => button(words, switchAll(settings, n))));
}

$("#add").onsubmit = () => redraw(state.events.push(newRow($("#add select").value)) - 1);
$("#undo").onclick = () => {
  state.events = structuredClone(form.events);
  drawRows();
  play();
};
for (const each of $$("[data-save]")) {
  each.onclick = async () => {
    const events = JSON.stringify(state.events);
    const { result } = await saving.run(state, "Saving");
    if (result && each.dataset.save === "json") lastSaved = events;
    const name = state.start.question ?? state.start.example ?? "scenario";
    if (result) download(`${name}.${each.dataset.save}`, result[each.dataset.save]);
    else if (!saving.alarm.hidden) tell(saving.alarm, `Nothing was saved. ${saving.alarm.textContent}`);
  };
}
for (const each of $$("[data-question]")) each.onclick = () => openScenario({ ...each.dataset });
$("#example").onsubmit = () => openScenario({ ...$("#example select").selectedOptions[0].dataset });
$("#scenario-file").onchange = async ({ target }) => {
  const [file] = target.files;
  if (!file) return;
  // Each edit sends the file again, beside the edited rows.
  if (file.size > document.body.dataset.largestRequest / 4) {
    opening.refuse(`${file.name} is too large to edit here. It can be audited as a log.`);
  } else await openScenario({ name: file.name, text: await file.text() });
  target.value = "";
};

try {
  const kept = JSON.parse(sessionStorage.getItem(location.search));
  if (kept) openScenario(kept.start, kept);
} catch {}
