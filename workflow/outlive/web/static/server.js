// Requests to outlive's own server, and files on their way to and from this computer.

/** A refusal is thrown as the server sent it, with its `error` and perhaps the `key` of a field. */
export async function post(address, body, signal) {
  const response = await fetch(address, { method: "POST", body, signal });
  if (!response.ok) throw await response.json();
  return response;
}

/** The keys in a refusal are the file's and not a form's, so only its message is thrown. */
export async function postFile(address, file) {
  return post(`${address}?name=${encodeURIComponent(file.name)}`, await file.arrayBuffer()).catch(({ error }) => {
    throw { error };
  });
}

export async function* eventsOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

export function wordsOf(problem) {
  const text = problem.reason ?? problem.error ?? "outlive does not answer. Start `outlive serve` again, and try once more";
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function chooseFile(accept, use) {
  const input = Object.assign(document.getElementById("file"), { accept, value: "" });
  input.onchange = () => input.files.length && use(input.files[0]);
  input.click();
}

export function download(name, text) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([text])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
