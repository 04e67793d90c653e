// The dialogs for what an administrator does less often: with one job, and with one printer.

import { $, count, write } from "./dom.js";
import { json } from "./server.js";

const titleOf = (printer) => printer.description || printer.name;

// Each button of the dialog does one thing, and closes it.
function open(dialog, title, actions, act) {
  const form = $("form", dialog);
  form.reset();
  write($("h2", dialog), title);
  form.onsubmit = ({ submitter }) => {
    if (!submitter.value) return;
    const [url, query, confirmation] = actions[submitter.value](form.elements);
    act(`${url}?${new URLSearchParams(query)}`, confirmation);
  };
  // Enter in a field means the button beside it.
  form.onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    const buttons = event.target.closest(".line").querySelectorAll("button:not([hidden])");
    if (buttons.length === 1) buttons[0].click();
  };
  dialog.showModal();
  return form.elements;
}

function offerPrinters(select, printers, except) {
  const others = printers.filter((printer) => printer.name !== except && printer.accepting);
  select.replaceChildren(...others.map((printer) => new Option(titleOf(printer), printer.name)));
  select.closest(".line").hidden = !others.length;
}

export function manageJob(job, printers, act) {
  const url = `/api/jobs/${job.id}`;
  const fields = open($("#manage-job"), job.name, {
    move: ({ printer }) => [`${url}/move`, { printer: printer.value }, `Moved ${job.name} to ${printer.selectedOptions[0].text}.`],
    priority: ({ priority }) => [`${url}/priority`, { priority: priority.value }, `${job.name} has priority ${priority.value}.`],
    hold: ({ until }) => [`${url}/hold`, { until: until.value && new Date(until.value).toISOString() }, `Held ${job.name}.`],
  }, act);
  offerPrinters(fields.printer, printers, job.printer);
  fields.priority.value = job.priority;
}

export async function managePrinter(printer, printers, act) {
  const url = `/api/printers/${encodeURIComponent(printer.name)}`;
  const title = titleOf(printer);
  const dialog = $("#manage-printer");
  const jobs = await json(`/api/jobs?${new URLSearchParams({ which: "unfinished", printer: printer.name, limit: 9999 })}`).catch(() => []);
  const users = [...new Set(jobs.map((job) => job.user))].sort();
  const fields = open(dialog, title, {
    pause: ({ reason }) => [`${url}/pause`, { reason: reason.value }, `Paused ${title}.`],
    reject: ({ reason }) => [`${url}/reject`, { reason: reason.value }, `${title} rejects new jobs.`],
    accept: () => [`${url}/accept`, {}, `${title} accepts jobs.`],
    move: ({ printer: to }) => [`${url}/move`, { printer: to.value }, `Moved the jobs to ${to.selectedOptions[0].text}.`],
    cancel: ({ user }) => ["/api/jobs/cancel", { printer: printer.name, ...(user.selectedIndex && { user: user.value }) }, "Cancelled the jobs."],
  }, act);
  $("[value=reject]", dialog).hidden = !printer.accepting;
  $("[value=accept]", dialog).hidden = printer.accepting;
  const ofUser = (user) => new Option(`${user || "No name"} (${count(jobs.filter((job) => job.user === user).length, "job")})`, user);
  fields.user.replaceChildren(new Option(`Everybody (${count(jobs.length, "job")})`), ...users.map(ofUser));
  fields.user.closest(".line").hidden = !jobs.length;
  offerPrinters(fields.printer, jobs.length ? printers : [], printer.name);
}
