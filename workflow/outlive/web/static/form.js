// Reads and fills the form by its markup alone (see form.html). What is valid is for the server to say.

const part = (node, selector) => node.querySelector(`:scope > ${selector}`);
const control = (field) => field.querySelector("input, select, textarea");
const rowsOf = (field) => [...part(field, ".body").children];
const wordOf = (field) => part(field, ".word > input");

/** The fields of a section or a row, without those within them. */
function fieldsOf(node) {
  const all = [...node.querySelectorAll(".field")];
  return all.filter((field) => field.parentElement.closest("[data-kind], .row") === node);
}

const readFields = (node) => Object.fromEntries(fieldsOf(node).map((field) => [field.dataset.key, read(field)]));

export function read(field) {
  if (wordOf(field)?.checked) return wordOf(field).value;
  switch (field.dataset.kind) {
    case "section": return readFields(field);
    case "list": return rowsOf(field).map(readFields);
    case "pairs": return rowsOf(field).map((row) => [...row.querySelectorAll("input")].map((one) => one.value));
    default: return control(field).value;
  }
}

function fillFields(node, values = {}) {
  for (const field of fieldsOf(node)) fill(field, values[field.dataset.key]);
}

let hints = 0;

function fillValue(field, text = "") {
  const [input, hint] = [control(field), part(field, ".hint")];
  // A file may spell a choice in another way, such as "F".
  if (input.options && ![...input.options].some((one) => one.value === text)) input.add(new Option(text));
  input.value = text;
  field.hidden = field.matches(".rare") && !text;
  field.querySelector(".read")?.replaceChildren();
  if (hint) input.setAttribute("aria-describedby", (hint.id ||= `hint-${++hints}`));
}

function renumber(field) {
  const [rows, { fewest, most }] = [rowsOf(field), field.dataset];
  part(field, ".add").hidden = Boolean(most) && rows.length >= Number(most);
  if (field.dataset.kind !== "list") return;
  rows.forEach((row, k) => {
    row.querySelector(".number").textContent = rows.length > 1 ? k + 1 : "";
    part(row, ".remove").hidden = rows.length <= Number(fewest);
  });
}

export function addRow(field, values) {
  const row = part(field, "template").content.firstElementChild.cloneNode(true);
  part(field, ".body").append(row);
  if (field.dataset.kind === "list") fillFields(row, values);
  else row.querySelectorAll("input").forEach((input, k) => (input.value = values?.[k] ?? ""));
  renumber(field);
  return row;
}

export function removeRow(row) {
  const field = row.closest(".field");
  row.remove();
  renumber(field);
  part(field, ".add").focus();
}

export function fill(field, value) {
  const word = wordOf(field);
  if (word) word.checked = value === word.value;
  const given = word?.checked ? undefined : value;
  if (field.dataset.kind === "value") return fillValue(field, given);
  if (field.dataset.kind === "section") return fillFields(field, given);
  part(field, ".body").replaceChildren();
  const fewest = field.dataset.kind === "pairs" ? 1 : Number(field.dataset.fewest);
  for (let k = 0; k < Math.max(given?.length ?? 0, fewest); k++) addRow(field, given?.[k]);
  renumber(field);
}

export function unfold(node) {
  for (let fold = node.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

/** Open each fold of the form that has a figure in it, so that none is out of sight. */
export function unfoldFilled(root) {
  const filled = (one) => (one.type === "checkbox" ? one.checked : one.value);
  for (const fold of root.querySelectorAll("details")) {
    fold.open = [...fold.querySelectorAll("input, select, textarea")].some(filled);
  }
}

/** The field or the row that a key leads to, or as near as the form goes. */
export function find(root, key) {
  let node = root;
  for (const name of key) {
    if (node.dataset.kind === "list") {
      node = rowsOf(node)[Number.isInteger(name) ? name : 0] ?? node; // one row may stand for its list
      if (Number.isInteger(name)) continue;
    }
    const next = fieldsOf(node).find((field) => field.dataset.key === name);
    if (!next) break;
    node = next;
  }
  return node;
}

export function clearProblem() {
  document.getElementById("problem")?.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.setAttribute("aria-describedby", part(input.closest(".field"), ".hint")?.id ?? "");
  }
}

/** The page shows one problem at a time. This returns the element of its message. */
export function showProblem(node, text) {
  clearProblem();
  const message = Object.assign(document.createElement("p"), { id: "problem", className: "problem", tabIndex: -1 });
  message.textContent = text;
  if (node.dataset.kind === "value") {
    node.append(message);
    control(node).setAttribute("aria-invalid", "true");
    control(node).setAttribute("aria-describedby", message.id);
  } else if (part(node, "legend")) part(node, "legend").after(message);
  else node.prepend(message);
  node.hidden = false;
  unfold(node);
  return message;
}
