// Sending a log, and showing its audit.

const auditing = new Work("audit");
const logForm = $("#log-form");
let auditPage;

async function auditLog() {
  const given = new FormData(logForm);
  const [log, columns] = [given.get("log"), given.get("columns")];
  const most = Number(document.body.dataset.largestLog);
  $("#findings").replaceChildren();
  $("#save-audit").hidden = true;
  if (!log.name) return auditing.refuse("Choose a log first.");
  if (log.size + columns.size > most) {
    return auditing.refuse(`${log.name} is over the limit of ${most / 2 ** 20} MB. Compress it as zip or gzip.`);
  }
  if (!columns.name) given.delete("columns");
  const { result } = await auditing.run(given, `Auditing ${log.name}`);
  if (!result) return;
  auditPage = result.page;
  fill($("#findings"), result.html);
  $("#save-audit").hidden = false;
  if (!document.activeElement.matches("select")) $("#findings").focus();
}

logForm.onsubmit = auditLog;
logForm.onchange = () => logForm.elements.log.files.length && auditLog();
$("#save-audit").onclick = () => download("audit.html", auditPage);

// A file that is dropped anywhere is a log. The browser would otherwise leave the page to show it.
const hasFiles = (event) => event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  $(".drop").classList.add("over");
});
addEventListener("dragleave", () => $(".drop").classList.remove("over"));
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  $(".drop").classList.remove("over");
  goTo("audit");
  if (event.dataTransfer.files.length > 1) return auditing.refuse("Drop one log at a time.");
  logForm.elements.log.files = event.dataTransfer.files;
  auditLog();
});
