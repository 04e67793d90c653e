// The queue and the finished jobs.

import { $, arrange, count, fromTemplate, sentence, write, writeList } from "./dom.js";
import { manageJob } from "./manage.js";
import { previewJob } from "./preview.js";
import { remembered, showPicture } from "./server.js";

const STATES = {
  pending: { label: "Waiting", tone: "", actions: ["hold", "cancel"] },
  "pending-held": { label: "Held", tone: "wait", actions: ["release", "cancel"] },
  processing: { label: "Printing", tone: "busy", actions: ["cancel"] },
  "processing-stopped": { label: "Stopped", tone: "wait", actions: ["cancel"] },
  completed: { label: "Printed", tone: "good", actions: ["reprint"] },
  canceled: { label: "Cancelled", tone: "", actions: ["reprint"] },
  aborted: { label: "Failed", tone: "bad", actions: ["reprint"] },
};
const DONE = { hold: "Held", release: "Released", cancel: "Cancelled", reprint: "Reprinting" };

const USUAL_PRIORITY = 50;

const rows = new Map();

// Thumbnails are fetched one after another, and only when they come into view: each costs a conversion.
let thumbnails = Promise.resolve();
const watcher = new IntersectionObserver((entries) => {
  for (const { target: row } of entries.filter((entry) => entry.isIntersecting)) {
    watcher.unobserve(row);
    thumbnails = thumbnails.then(() => loadThumbnail(row));
  }
});

async function loadThumbnail(row) {
  if (!row.isConnected) return;
  try {
    await showPicture($("img", row), `/api/jobs/${row.dataset.id}/thumbnail.png`);
  } catch (error) {
    // The job's documents were still coming: look again later. Any other job goes without.
    if (error.status === 409 && row.dataset.state.startsWith("pending")) setTimeout(() => watcher.observe(row), 3000);
  }
}

function when(timestamp) {
  const date = new Date(timestamp);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString([], { hour: "numeric", minute: "2-digit", ...(!today && { day: "numeric", month: "short" }) });
}

function facts(job, printers) {
  const { copies, sides, part, set, booklet } = job.options;
  const printer = printers.find(({ name }) => name === job.printer);
  return [
    `No. ${job.id}`,
    job.pages && count(job.pages, "page") + (copies > 1 ? ` in ${copies} copies` : ""),
    !job.pages && copies > 1 && `${copies} copies`,
    part && `part ${part}`,
    set && `set: ${set}`,
    booklet ? "booklet" : sides !== "one-sided" && "two-sided",
    job.priority !== USUAL_PRIORITY && `priority ${job.priority}`,
    (printers.length > 1 || !printer) && (printer?.description || job.printer),
    job.user,
    when(job.finished ?? job.created),
  ].filter(Boolean).join("\u00a0· ");
}

function update(row, job, printers, act) {
  const { label, tone, actions } = STATES[job.state];
  const underWay = job.pages > 0 && job.state !== "completed" && (job.state.startsWith("processing") || job.pages_done > 0);
  const viewable = job.size > 0 && (job.state !== "aborted" || job.pages > 0);
  Object.assign(row.dataset, { id: job.id, state: job.state, tone });
  write($(".name", row), job.name);
  write($(".facts", row), facts(job, printers));
  write($(".state", row), job.progress ? "Preparing" : label);
  write($(".done", row), underWay ? `${job.pages_done} of ${count(job.pages, "page")}` : job.progress);
  // A failure's reason may start with a file's name, whose case must stay. A time is shown by the reader's clock.
  const reason = job.hold_until && !job.stranded ? `until ${when(job.hold_until)}` : job.reason;
  write($(".reason", row), job.state === "aborted" ? reason : sentence(reason));
  write($("summary", row), count(job.warnings.length, "warning"));
  writeList($(".warnings", row), job.warnings);
  $("details", row).hidden = !job.warnings.length;
  Object.assign($("progress", row), { hidden: !underWay || Boolean(job.finished), max: job.pages || 1, value: job.pages_done });
  Object.assign($(".pdf", row), { hidden: !viewable, href: `/api/jobs/${job.id}/pdf` });
  Object.assign($(".thumbnail", row), { disabled: !viewable, onclick: () => previewJob(job) });
  for (const [selector, words] of [["progress", "Pages printed of"], [".pdf", "PDF of"], [".thumbnail", "Preview"]]) {
    $(selector, row).setAttribute("aria-label", `${words} ${job.name}`);
  }
  for (const button of row.querySelectorAll("[data-action]")) {
    const { action } = button.dataset;
    button.hidden = !actions.includes(action) || (action === "reprint" && !job.size) || (action === "release" && job.stranded);
    button.setAttribute("aria-label", `${button.textContent} ${job.name}`);
    button.onclick = () => act(`/api/jobs/${job.id}/${action}?${new URLSearchParams({ user: remembered("user") })}`, `${DONE[action]} ${job.name}.`);
  }
  const manage = Object.assign($(".manage", row), { hidden: Boolean(job.finished), onclick: () => manageJob(job, printers, act) });
  write(manage, job.stranded ? "Move" : "More");
  manage.setAttribute("aria-label", `${job.stranded ? "Move" : "More for"} ${job.name}`);
  if (viewable && !row.dataset.watched) {
    row.dataset.watched = "true";
    watcher.observe(row);
  }
  return row;
}

export function showJobs(waiting, finished, printers, act) {
  const focused = document.activeElement;
  const focusedRow = focused.closest(".job");
  const shown = new Set([...waiting, ...finished].map((job) => job.id));
  for (const [id, row] of rows) {
    if (shown.has(id)) continue;
    watcher.unobserve(row);
    URL.revokeObjectURL($("img", row).src);
    rows.delete(id);
  }
  for (const id of shown) if (!rows.has(id)) rows.set(id, fromTemplate("#job-template"));
  // A job that finished between the two requests is in both lists.
  const ended = new Set(finished.map((job) => job.id));
  const toRow = (job) => update(rows.get(job.id), job, printers, act);
  arrange($("#queue"), waiting.filter((job) => !ended.has(job.id)).map(toRow));
  arrange($("#finished"), finished.map(toRow));
  $("#queue-empty").hidden = $("#queue").children.length > 0;
  $("#finished-section").hidden = !finished.length;

  // The focused button has gone with the job's old state. The preview is the harmless thing to land on.
  if (focusedRow && (focused.hidden || document.activeElement !== focused)) {
    const next = focusedRow.isConnected && $(".thumbnail:enabled", focusedRow);
    (next || $("#queue-title")).focus({ preventScroll: true });
  }
}
