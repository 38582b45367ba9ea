// What the views share: making elements, running work on the server, saving files, and moving between views.
// Users' text goes into the page only as text. HTML comes only from the server's templates, which escape it.

const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const spaced = (name) => name.replaceAll("_", " ");
const unquoted = (words) => words.replace(/`([^`]*)`/g, (_, name) => `“${spaced(name)}”`);

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const menu = (choices, properties = {}) =>
  make("select", properties, ...choices.map(([value, words]) => new Option(words, value)));
const button = (words, onclick, properties = {}) => make("button", { type: "button", onclick, ...properties }, words);

function fill(element, html) {
  element.innerHTML = html;
  stepThrough(element);
}

function tell(element, words) {
  element.textContent = words;
  element.hidden = !words;
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

async function call(method, path, body) {
  try {
    const response = await fetch(path + location.search, { method, body, keepalive: method === "DELETE" });
    return response.ok ? await response.json() : { error: await response.text() };
  } catch {
    return { error: "ruleproof does not answer. If it has been stopped, start it again and open its new address." };
  }
}

// One line of work, with its progress, its Cancel button and its error. A new run takes the place of the last.
class Work {
  constructor(name) {
    const box = $(`#${name}-status`);
    Object.assign(this, { name, working: $(".working", box), alarm: $(".alarm", box), notice: $(".notice", box) });
    $("button", box).onclick = () => {
      this.stop();
      tell(this.notice, "Cancelled.");
      this.returnTo?.focus();
    };
    addEventListener("pagehide", () => this.stop());
  }

  stop() {
    if (this.current?.job) call("DELETE", `/jobs/${this.current.job}`);
    this.current = null;
    this.working.hidden = true;
  }

  refuse(words) {
    this.stop();
    tell(this.notice, "");
    tell(this.alarm, words);
  }

  // The reply has `result` or `error`, and neither if the run was cancelled.
  async run(given, doing) {
    this.stop();
    const run = (this.current = {});
    const began = performance.now();
    this.returnTo = document.activeElement;
    const showProgress = (words) => {
      if (this.current !== run) return;
      const stage = $("[role=status]", this.working);
      if (stage.textContent !== `${words}…`) stage.textContent = `${words}…`;
      $(".seconds", this.working).textContent = `${Math.round((performance.now() - began) / 1000)} s`;
      this.working.hidden = false;
      this.alarm.hidden = this.notice.hidden = true;
    };
    const slow = setTimeout(showProgress, 300, doing);
    let reply = await call("POST", `/start/${this.name}`, given instanceof FormData ? given : JSON.stringify(given));
    clearTimeout(slow);
    while (reply.job && this.current === run) {
      run.job = reply.job;
      showProgress(reply.progress || doing);
      reply = await call("GET", `/jobs/${reply.job}`);
    }
    if (this.current !== run) {
      if (reply.job) call("DELETE", `/jobs/${reply.job}`);
      return {};
    }
    this.current = null;
    this.working.hidden = true;
    tell(this.alarm, reply.error ?? "");
    tell(this.notice, (reply.notes ?? []).join(" "));
    return reply;
  }
}

const onShow = {};

function showView() {
  const offered = $$(".top a:not([hidden])");
  const link = offered.find((each) => each.hash === location.hash) ?? offered[0];
  const name = link.hash.slice(1);
  for (const each of offered) each.ariaCurrent = each === link ? "page" : null;
  for (const view of $$("[data-view]")) view.hidden = view.dataset.view !== name;
  document.title = `${link.textContent} · ruleproof`;
  $(`[data-view=${name}] h1`)?.focus();
  scrollTo(0, 0);
  onShow[name]?.();
}

function goTo(name) {
  if (location.hash !== `#${name}`) history.pushState(null, "", `#${name}`);
  showView();
}

addEventListener("hashchange", showView);
addEventListener("submit", (event) => event.preventDefault());
