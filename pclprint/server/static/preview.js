// The preview: of chosen files, with the options to print them, or of a job in the queue.

import { $, count, toast, write, writeList } from "./dom.js";
import { buildOptions, chosenOptions, showChanged, takeDefaults } from "./options.js";
import { json, patiently, remember, remembered, showPicture } from "./server.js";

const dialog = $("#preview");
const form = $("#ticket");
const { elements: fields } = form;
const QUEUEING = ["user", "hold", "hold_until", "priority"];

let server, printers, onPrinted;
let files = [];
let shown = null; // the server's description of the preview
let page = 1;
let underWay = new AbortController();

export function setUpPreview(description, whenPrinted) {
  server = description;
  onPrinted = whenPrinted;
  buildOptions(server.options);
  fields.copies.oninput = showDetails;
  fields.user.value = remembered("user");
}

export function knowPrinters(list) {
  printers = list;
}

const chosenPrinter = () => printers.find((printer) => printer.name === fields.printer.value);

export function previewFiles(chosen) {
  if (!printers) return toast("The print server does not answer.");
  const megabytes = server.limits.job_bytes / 2 ** 20;
  if (chosen.reduce((sum, file) => sum + file.size, 0) > server.limits.job_bytes) return toast(`A job may be at most ${megabytes} MB.`);
  files = chosen;
  const lastPrinter = fields.printer.value;
  fields.printer.replaceChildren(...printers.map(({ name, description }) => new Option(description || name, name, false, name === lastPrinter)));
  fields.printer.closest("label").hidden = printers.length === 1;
  fields.hold.checked = false;
  fields.hold_until.value = fields.priority.value = "";
  takeDefaults(chosenPrinter(), { keepChoices: false });
  open(files[0].name + (files.length > 1 ? ` and ${files.length - 1} more` : ""), true);
  requestPreview();
  $("#print").focus({ preventScroll: true });
}

export function previewJob(job) {
  open(job.name, false);
  load(`/api/jobs/${job.id}/preview`, {});
}

function open(title, withOptions) {
  write($("#preview-title"), title);
  form.hidden = !withOptions;
  $("#page").hidden = true;
  page = 1;
  if (!dialog.open) dialog.showModal();
}

function upload() {
  const body = new FormData();
  for (const [name, value] of chosenOptions()) body.append(name, value);
  for (const name of ["printer", "user", "priority"]) body.append(name, fields[name].value);
  body.append("hold", fields.hold.checked);
  body.append("hold_until", fields.hold_until.value && new Date(fields.hold_until.value).toISOString());
  for (const file of files) body.append("file", file);
  return { method: "POST", body };
}

function requestPreview() {
  load("/api/previews", upload());
}

// Runs one step, in place of any that is still under way.
async function attempt(step) {
  underWay.abort();
  const { signal } = (underWay = new AbortController());
  $("#paper").setAttribute("aria-busy", "true");
  try {
    await step(signal);
    write($("#preview-message"), "");
  } catch (error) {
    if (signal.aborted) return;
    $("#page").hidden = true;
    $("#preview-message").className = "error";
    write($("#preview-message"), error.message);
    // A preview that is too slow, too large or has expired is no reason not to print.
    $("#print").disabled = [400, 413, 415, 422].includes(error.status);
  }
  $("#paper").setAttribute("aria-busy", "false");
}

function load(url, options) {
  shown = null;
  $("#print").disabled = false;
  $("#preview-message").className = "";
  write($("#preview-message"), "Setting the pages…");
  write($("#ticket-error"), "");
  showDetails();
  return attempt(async (signal) => {
    shown = await (await patiently(url, { ...options, signal })).json();
    page = Math.min(page, shown.pages);
    await showPage(signal);
  });
}

function showPage(signal) {
  showDetails();
  $("#page").alt = `Page ${page} of ${shown.name}`;
  return showPicture($("#page"), $("#enlarge").href, { signal });
}

function showDetails() {
  $("#pager").hidden = !shown;
  writeList($("#warnings"), shown?.warnings ?? []);
  write($("#print"), shown ? `Print ${count(shown.pages * Math.max(Math.trunc(fields.copies.value), 1), "page")}` : "Print");
  if (!shown) return;
  write($("#page-number"), `Page ${page} of ${shown.pages}`);
  $("#previous").setAttribute("aria-disabled", page === 1);
  $("#next").setAttribute("aria-disabled", page === shown.pages);
  $("#enlarge").href = `${shown.url}/pages/${page}.png`;
  $("#preview-pdf").href = `${shown.url}/pdf`;
}

function turnTo(number) {
  if (!shown || number < 1 || number > shown.pages || number === page) return;
  page = number;
  attempt(showPage);
}

$("#previous").onclick = () => turnTo(page - 1);
$("#next").onclick = () => turnTo(page + 1);
$("#preview-close").onclick = () => dialog.close();
dialog.onclose = () => dialog.open || underWay.abort();

dialog.onkeydown = (event) => {
  const target = { ArrowLeft: page - 1, ArrowRight: page + 1, Home: 1, End: shown?.pages }[event.key];
  if (target && !event.target.matches("input, select") && !event.altKey && !event.metaKey) {
    event.preventDefault();
    turnTo(target);
  }
};

form.onchange = ({ target }) => {
  if (target.name === "printer") takeDefaults(chosenPrinter(), { keepChoices: true });
  if (target.name === "user") remember("user", target.value.trim());
  showChanged();
  if (![...QUEUEING, "copies"].includes(target.name) || $("#print").disabled) requestPreview();
};

// The browser cannot point at a wrong value that is folded away.
form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);

// Enter in a field shows its effect. Only the button prints.
form.onkeydown = (event) => {
  if (event.key === "Enter" && event.target.matches("input")) {
    event.preventDefault();
    event.target.blur();
    event.target.focus();
  }
};

let sending = false;

form.onsubmit = async (event) => {
  event.preventDefault();
  if (sending) return;
  sending = true;
  $("#print").setAttribute("aria-disabled", "true");
  try {
    const job = await json("/api/jobs", upload());
    dialog.close();
    toast(`${job.name} is in the queue as no. ${job.id}.`);
    onPrinted();
  } catch (error) {
    write($("#ticket-error"), error.status ? error.message : `${error.message} Look at the queue before you print again.`);
  }
  sending = false;
  $("#print").removeAttribute("aria-disabled");
};
