// Sends the form's boxes to the server as they change, and puts its replies in their places.
// The boxes are never redrawn, so what was typed stays. Nothing here knows any method.
"use strict";

const PARTS = ["sentence", "figures", "neighbours", "commands"];
const byId = (id) => document.getElementById(id);
const wordsOf = (key) => key.replace("_file", "_columns");
const MOST_UPLOAD = Number(byId("open").dataset.most);
const question = new URLSearchParams(location.search).get("question");
let number = 0, typing, clock, started, counted = "", solved = false, complete = false, reading = 0, unsaved = false;

function texts() {
  const found = Object.fromEntries(new FormData(byId("form")));
  for (const box of document.querySelectorAll("[data-file]:enabled")) found[box.dataset.file] = "";
  return found;
}

function send(message) {
  Shiny.setInputValue("rdt", { number: ++number, question, ...message }, { priority: "event" });
}

function busy(on) {
  clearInterval(clock);
  if (!byId("form")) return;
  byId("busy").hidden = true;
  byId("answer").setAttribute("aria-busy", on);
  byId("busy").firstElementChild.removeAttribute("value");
  [started, counted] = [Date.now(), ""];
  if (on) clock = setInterval(() => {
    byId("busy").hidden = false;
    byId("progress").textContent = `Working, ${Math.round((Date.now() - started) / 1000)} s${counted}`;
  }, 600);
}

// An answer to earlier values is greyed out, and cannot be downloaded.
function outdate() {
  number++;
  solved = complete = false;
  byId("alert").textContent = "";
  for (const part of PARTS) byId(part).classList.add("old");
  for (const button of byId("downloads").children) button.disabled = true;
  byId("answer").setAttribute("aria-busy", true);
}

function ask(more = {}) {
  clearTimeout(typing);
  outdate();
  busy(true);
  if (!reading || more.file) send({ texts: texts(), ...more });
}

async function encoded(file) {
  if (file.size > MOST_UPLOAD) {
    byId("alert").textContent = `${file.name} is over the limit of ${MOST_UPLOAD / 1e6} MB.`;
    return null;
  }
  const reader = new FileReader();
  await new Promise((done) => { reader.onloadend = done; reader.readAsDataURL(file); });
  return { name: file.name, content: (reader.result ?? "").split(";base64,")[1] ?? "" };
}

async function upload(key, file) {
  // What settled a doubt in one file, such as a row to leave out, must not apply to the next.
  const box = document.querySelector(`[data-file="${key}"]`);
  if (box.dataset.saved === undefined) byId(wordsOf(key)).value = "";
  delete box.dataset.saved;
  document.querySelector(`[data-cells="${key}"]`).hidden = !document.querySelector(`[data-paste="${key}"]`).value;
  outdate();
  reading++;
  const sent = file ? await encoded(file) : {};
  reading--;
  document.querySelector(`[data-remove="${key}"]`).hidden = !(file && sent);
  ask({ file: { key, ...sent } });
  if (!sent) {
    box.value = "";
    await encoded(file); // which says again why it was refused
  }
}

function say(field, said) {
  const place = byId(`${field.dataset.key}-said`);
  place.className = `said ${said?.kind ?? ""}`;
  place.textContent = said?.text ?? "";
  for (const box of field.querySelectorAll("[name]")) box.ariaInvalid = said?.kind === "error";
  for (const [label, set, value] of said?.offers ?? []) {
    const button = place.appendChild(document.createElement("button"));
    Object.assign(button, { type: "button", value, textContent: label[0].toUpperCase() + label.slice(1) });
    button.dataset.set = set;
  }
  if (["error", "prompt"].includes(said?.kind)) field.closest("details").open = true;
}

function save({ name, text }) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([text]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function receive(reply) {
  if (reply.form) {
    byId("main").innerHTML = reply.form;
    document.title = document.querySelector("h1").textContent;
    unsaved = false;
    return start();
  }
  if (reply.other) {
    byId(wordsOf(reply.other)).value = "";
    ask();
    byId("alert").textContent = "This is not the file that the saved plan read, so it is read afresh.";
  }
  if (reply.number !== number) return;
  if (reply.alert) byId("alert").textContent = reply.alert;
  if (reply.progress) {
    const [done, total, unit] = reply.progress;
    counted = `: ${done.toLocaleString("en")}${total ? ` of ${total.toLocaleString("en")}` : ""} ${unit}`;
    if (total) byId("busy").firstElementChild.value = done / total;
  }
  if (reply.fields) {
    solved = Boolean(reply.solved);
    for (const field of document.querySelectorAll(".field")) {
      const key = field.dataset.key;
      say(field, reply.fields[key]);
      if (key.endsWith("_file") || !solved) byId(`${key}-shown`).replaceChildren();
    }
    if (!solved) for (const part of PARTS) byId(part).replaceChildren();
    byId("downloads").hidden = !solved;
    for (const button of byId("downloads").children) button.disabled = false;
  }
  if (reply.priors) for (const place of document.querySelectorAll("[id*=prior][id$=-shown]")) place.replaceChildren();
  for (const [key, html] of Object.entries({ ...reply.shown, ...reply.priors })) byId(`${key}-shown`).innerHTML = html;
  for (const [part, html] of Object.entries(reply.html ?? {})) {
    byId(part).innerHTML = html;
    byId(part).classList.remove("old");
  }
  for (const row of reply.shown ? document.querySelectorAll(".cells .doubt") : []) {
    row.closest(".cells").scrollTop = row.offsetTop - 100;
  }
  if (reply.download) save(reply.download);
  if (reply.download?.name.endsWith(".json")) unsaved = false;
  if (reply.done) {
    busy(false);
    // A download may have cut in before the figures were drawn.
    if (solved && !complete && !reply.answered) return ask();
    complete = true;
  }
}

function onInput({ target }) {
  const { paste, set } = target.dataset;
  if (!target.closest("#form") || target.type === "file") return;
  if (target.dataset.ways) {
    const ways = target.closest(".ways").querySelectorAll(":scope > fieldset");
    ways.forEach((way, i) => { way.disabled = i !== target.selectedIndex; });
  }
  if (set) byId(set).value = target.value;
  if (paste) {
    document.querySelector(`[data-file="${paste}"]`).value = "";
    return upload(paste, target.value.trim() && new File([target.value], target.dataset.name));
  }
  outdate();
  clearTimeout(typing);
  typing = setTimeout(ask, 50);
}

async function onChange({ target }) {
  if (target.type !== "file" || !target.files[0]) return;
  const key = target.dataset.file;
  if (key) {
    document.querySelector(`[data-paste="${key}"]`).value = "";
    return upload(key, target.files[0]);
  }
  byId("alert").textContent = "";
  const open = await encoded(target.files[0]);
  target.value = "";
  if (open) send({ open, ...(byId("form") && { texts: texts() }) });
}

function onClick({ target }) {
  if (target.tagName !== "BUTTON") return;
  const { cells, copy, download, remove, set } = target.dataset;
  if (set) {
    byId(set).value = target.value;
    ask();
  } else if (remove) {
    for (const box of target.closest(".field").querySelectorAll("input, textarea")) box.value = "";
    upload(remove, null);
  } else if (cells) {
    const box = document.querySelector(`[data-paste="${cells}"]`);
    save({ name: box.dataset.name, text: box.value });
  } else if (download) {
    busy(true);
    send({ texts: texts(), download });
  } else if (copy !== undefined) {
    getSelection().selectAllChildren(target.previousElementSibling);
    navigator.clipboard?.writeText(target.previousElementSibling.textContent).catch(() => {});
  } else if (target.id === "cancel") {
    send({});
    busy(false);
    const unfinished = PARTS.map(byId).filter((part) => part.classList.contains("old"));
    for (const part of unfinished) {
      part.replaceChildren();
      part.classList.remove("old");
    }
    (unfinished[0] ?? byId("alert")).append("Cancelled. Change a field, or press Enter in one, to start again.");
  }
}

// Take up whatever a saved plan filled in, or was done before the connection was made.
function start() {
  for (const box of document.querySelectorAll("[data-ways], [data-paste]")) if (box.value) onInput({ target: box });
  for (const box of document.querySelectorAll("[type=file]")) onChange({ target: box });
  if (byId("form")) ask();
}

document.addEventListener("input", ({ target }) => { unsaved ||= Boolean(target.closest("#form")); });
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
Shiny.addCustomMessageHandler("rdt", receive);
document.addEventListener("click", onClick);
document.addEventListener("submit", (event) => event.preventDefault());
$(document).on("shiny:disconnected", () => {
  busy(false);
  byId("alert").textContent = "The form has stopped. Start rdt app again, and open its new address.";
});
Shiny.initializedPromise.then(() => {
  document.addEventListener("input", onInput);
  document.addEventListener("change", onChange);
  document.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("#form [type=text]") && ask());
  start();
});
