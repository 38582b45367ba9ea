for (const scenario of document.querySelectorAll(".scenario")) {
  const steps = [...scenario.querySelectorAll(".steps > li")];
  const controls = scenario.querySelector(".controls");
  const last = steps.length - 1;
  const moves = { first: () => 0, back: () => now - 1, next: () => now + 1, last: () => last };
  const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" };
  let now = last;

  const show = (step) => {
    now = Math.max(0, Math.min(last, step));
    const moment = Number(steps[now].dataset.at);
    for (const part of scenario.querySelectorAll("[data-at]")) {
      part.classList.toggle("later", Number(part.dataset.at) > moment);
      part.classList.toggle("now", Number(part.dataset.at) === moment);
    }
    // A disabled button would lose the keyboard's focus.
    for (const button of controls.querySelectorAll("button")) {
      const atItsEnd = now === (["first", "back"].includes(button.dataset.go) ? 0 : last);
      button.setAttribute("aria-disabled", atItsEnd);
    }
    controls.querySelector("output").textContent = `Step ${now + 1} of ${steps.length}`;
  };

  if (last < 1) continue;
  controls.addEventListener("click", ({ target }) => target.dataset.go && show(moves[target.dataset.go]()));
  controls.addEventListener("keydown", (event) => {
    if (!(event.key in keys) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(moves[keys[event.key]]());
  });
  scenario.querySelectorAll(".dot").forEach((dot, step) => dot.addEventListener("click", () => show(step)));
  controls.hidden = false;
  show(last);
}
