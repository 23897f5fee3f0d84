// The page: plans whenever the form changes, and compares, saves and loads.
import * as form from "./form.js";

const PAUSE = 600; // milliseconds without typing, after which a plan starts
const $ = (id) => document.getElementById(id);
const household = $("household");

let work = new AbortController(); // ending a request stops its plan on the server
let timer, current, pinned, beforeChange, loaded;
let edited = false;

async function post(address, body, signal) {
  const response = await fetch(address, { method: "POST", body, signal });
  if (!response.ok) throw await response.json();
  return response;
}

async function* eventsOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function setState(state, text) {
  $("answer").dataset.state = state;
  if ($("state").textContent !== text) $("state").textContent = text;
  $("progress").hidden = !["working", "provisional"].includes(state);
  if ($("progress").hidden) $("tried").textContent = "";
  $("show").hidden = state !== "problem";
  $("see").hidden = !["provisional", "ready"].includes(state);
  const stale = $("see").hidden && $("plan").hasChildNodes();
  $("answer").classList.toggle("stale", stale);
  $("outdated").hidden = !stale;
  for (const button of $("actions").querySelectorAll("button:not(#unpin)")) button.disabled = state !== "ready";
}

function showProblem(problem) {
  form.clearProblem(household);
  const text = problem.reason ?? problem.error ?? "outlive does not answer. Start `outlive serve` again, and press Plan";
  const message = form.showProblem(form.find(household, problem.key ?? []), text);
  if (problem.confirm) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: "It is right" });
    button.onclick = () => confirmFigure(problem.confirm, message.parentElement);
    message.append(" Correct it, or say that ", button);
  }
  return message;
}

function goToProblem() {
  (household.querySelector("[aria-invalid]") ?? $("problem"))?.focus();
  $("problem")?.scrollIntoView({ block: "center" });
}

function confirmFigure(key, field) {
  const input = form.find(household, ["confirmed"]).querySelector("input");
  input.value = `[${[...(input.value.match(/\w+/g) ?? []), key].join(", ")}]`;
  field.querySelector("input, select")?.focus();
  plan();
}

async function compare() {
  $("unpin").hidden = !pinned;
  if (!pinned) return $("comparison").replaceChildren();
  const sides = [pinned, current].map(({ values, summary }) => ({ values, summary }));
  const response = await post("/page/compare", JSON.stringify({ pinned: sides[0], current: sides[1] }), work.signal);
  const html = await response.text();
  if (pinned) $("comparison").innerHTML = html;
}

function stop() {
  clearTimeout(timer);
  work.abort();
  work = new AbortController();
  setState("working", "Planning…");
}

/** Fills half of the bar until the headline, and the rest after it. How many plans that takes is not known. */
function showProgress(tried, atHeadline) {
  $("tried").textContent = tried === null ? "Waiting for other plans." : tried ? `${tried} plans tried.` : "";
  if (tried === 0) $("tried").textContent = "Starting. The first time can take a minute.";
  const [start, count] = atHeadline === undefined ? [0, tried] : [0.5, tried - atHeadline];
  $("progress").value = start + (0.5 * count) / (count + 100);
}

async function plan() {
  stop();
  const [{ signal }, values] = [work, form.read(household)];
  let tried, atHeadline;
  try {
    const response = await post("/page/plan", JSON.stringify(values), signal);
    for await (const event of eventsOf(response)) {
      if (signal.aborted) return;
      if (event.error) throw event;
      if (event.tried || event.headline) form.clearProblem(household);
      if ("tried" in event) showProgress((tried = event.tried), atHeadline);
      if (event.headline) {
        atHeadline = tried;
        $("comparison").replaceChildren();
        $("plan").innerHTML = event.headline;
        setState("provisional", "The headline is in, and is provisional. Testing it…");
      }
      if (event.files) {
        current = { values, ...event };
        const page = new DOMParser().parseFromString(event.files["plan.html"], "text/html");
        $("plan").replaceChildren(...page.querySelector("main").childNodes);
        await compare();
        return setState("ready", "The plan is ready.");
      }
    }
    throw {};
  } catch (problem) {
    if (signal.aborted) return;
    showProblem(problem);
    setState("problem", problem.key ? `Check a figure: ${problem.reason}` : $("problem").textContent);
  }
}

function download(name, text) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([text])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Make a change that loses typing, and offer to take it back. */
function undoable(change) {
  beforeChange = form.read(household);
  $("undo").hidden = false;
  form.clearProblem(household);
  change();
  plan();
}

function showLoaded(values) {
  undoable(() => {
    form.fill(household, values);
    form.unfoldFilled(household);
  });
}

/** For what is no plan, and so leaves the answer as it is. */
const reporting = (action) => async () => {
  try {
    await action();
  } catch (problem) {
    if (problem.name === "AbortError") return;
    showProblem(problem);
    goToProblem();
  }
};

household.addEventListener("input", () => {
  edited = $("undo").hidden = true;
  stop();
  timer = setTimeout(plan, PAUSE);
});
household.addEventListener("click", ({ target }) => {
  if (target.matches(".add")) form.addRow(target.closest(".field")).querySelector("input, select").focus();
  if (target.matches(".remove")) undoable(() => form.removeRow(target.closest(".row")));
});
$("form").onsubmit = async (event) => {
  event.preventDefault();
  await plan();
  if ($("answer").dataset.state === "problem") goToProblem();
};
$("show").onclick = goToProblem;
$("undo").onclick = () => showLoaded(beforeChange);

$("save").onclick = reporting(async () => {
  const response = await post("/page/save", JSON.stringify(form.read(household)));
  download("household.yaml", await response.text());
  edited = false;
});
$("load").onclick = () => $("file").click();
$("file").onchange = reporting(async () => {
  const [file] = $("file").files;
  const saved = await file.arrayBuffer();
  $("file").value = "";
  const response = await post(`/page/load?name=${encodeURIComponent(file.name)}`, saved).catch(({ error }) => {
    throw { error }; // its keys are the file's, and not the form's
  });
  loaded = await response.json();
  $("which").hidden = loaded.length < 2;
  $("which").control.replaceChildren(...loaded.map((one, k) => new Option(one.name ?? `Household ${k + 1}`)));
  showLoaded(loaded[0]);
});
$("which").onchange = ({ target }) => showLoaded(loaded[target.selectedIndex]);

$("pin").onclick = reporting(() => ((pinned = current), compare()));
$("unpin").onclick = () => {
  pinned = undefined;
  $("answer").focus();
  compare();
};
$("print").onclick = () => print();
for (const button of document.querySelectorAll("[data-download]")) {
  button.onclick = () => download(button.dataset.download, current.files[button.dataset.download]);
}
addEventListener("beforeunload", (event) => edited && event.preventDefault());

form.fill(household, JSON.parse($("form").dataset.example));
plan();
