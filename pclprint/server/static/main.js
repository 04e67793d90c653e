// Keeps the page in step with the daemon.

import { $, sentence, toast, write } from "./dom.js";
import { offerFormats, watchForFiles } from "./files.js";
import { showJobs } from "./jobs.js";
import { knowPrinters, previewFiles, setUpPreview } from "./preview.js";
import { showPrinters } from "./printers.js";
import { json, manage } from "./server.js";

const POLL_MILLISECONDS = 1000;
const ANSWER_MILLISECONDS = 15000;
const MORE = 25;

const rowsWanted = { queue: MORE, finished: 10 };
const ask = (url) => json(url, { signal: AbortSignal.timeout(ANSWER_MILLISECONDS) });
let server, timer;
let latest = 0;

function showConnection(tone, words) {
  $("#connection").dataset.tone = tone;
  document.body.classList.toggle("stale", tone === "bad");
  write($("#connection"), words);
}

async function refresh() {
  clearTimeout(timer);
  const turn = ++latest;
  try {
    if (!server) {
      server = await ask("/api/server");
      setUpPreview(server, refresh);
      offerFormats(server);
      write($("#version"), `pclprint ${server.version}`);
    }
    // One row more than is shown tells whether there are more.
    const printers = await ask("/api/printers");
    const queue = await ask(`/api/jobs?which=unfinished&limit=${rowsWanted.queue + 1}`);
    const finished = await ask(`/api/jobs?which=finished&limit=${rowsWanted.finished + 1}`);
    if (turn !== latest) return;
    show(printers, queue, finished);
    showConnection("good", "Live");
  } catch {
    showConnection("bad", "No connection");
  }
  if (turn === latest && !document.hidden) timer = setTimeout(refresh, POLL_MILLISECONDS);
}

function show(printers, queue, finished) {
  const queued = printers.reduce((sum, printer) => sum + printer.queued, queue.filter((job) => job.stranded).length);
  knowPrinters(printers);
  showPrinters(printers, act);
  showJobs(queue.slice(0, rowsWanted.queue), finished.slice(0, rowsWanted.finished), printers, act);
  write($("#queue-count"), queued ? String(queued) : "");
  $("#queue-more").hidden = queue.length <= rowsWanted.queue;
  $("#finished-more").hidden = finished.length <= rowsWanted.finished;
  document.title = queued ? `(${queued}) Print queue` : "Print queue";
}

// A double click must not reprint twice, nor land on the button that takes the place of the first.
let acting = false;
document.addEventListener("click", (event) => event.detail > 1 && event.target.matches("li button") && event.stopPropagation(), true);

async function act(url, confirmation) {
  if (acting) return;
  acting = true;
  try {
    if (await manage(url)) toast(confirmation);
  } catch (error) {
    toast(sentence(error.message));
  }
  acting = false;
  refresh();
}

for (const list of Object.keys(rowsWanted)) {
  $(`#${list}-more`).onclick = () => {
    rowsWanted[list] += MORE;
    refresh();
  };
}

document.onvisibilitychange = () => document.hidden || refresh();
watchForFiles(previewFiles);
refresh();
