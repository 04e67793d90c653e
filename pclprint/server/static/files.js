// Choosing files: by the button, or by dropping files or a folder anywhere on the page.

import { $, sentence, toast, write } from "./dom.js";

const CLUTTER = /^\.|~$|^thumbs\.db$|^desktop\.ini$/i;
const inNumericOrder = (files, key = "name") => files.sort((a, b) => a[key].localeCompare(b[key], "en", { numeric: true }));

// With those of its own folders, since a work may have one for each movement.
async function filesIn(folder) {
  const reader = folder.createReader();
  const entries = [];
  for (let more; (more = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) entries.push(...more);
  const wanted = inNumericOrder(entries.filter(({ name }) => !CLUTTER.test(name)));
  const read = (entry) => (entry.isFile ? new Promise((resolve, reject) => entry.file(resolve, reject)) : filesIn(entry));
  return (await Promise.all(wanted.map(read))).flat();
}

async function dropped(transfer) {
  // The items are gone after the first await.
  const items = [...transfer.items].filter(({ kind }) => kind === "file");
  const found = items.map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const folders = await Promise.all(found.filter(({ entry }) => entry?.isDirectory).map(({ entry }) => filesIn(entry)));
  return [...inNumericOrder(found.filter(({ entry }) => !entry?.isDirectory).map(({ file }) => file)), ...folders.flat()];
}

export function offerFormats({ formats, format_titles }) {
  $("#files").accept = formats.flatMap(({ mime, endings }) => [mime, ...endings]).join();
  write($("#formats"), `${sentence(format_titles)}.`);
}

export function watchForFiles(take) {
  const input = $("#files");
  const highlight = (on) => document.body.classList.toggle("dragging", on);
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");

  $("#choose").onclick = () => input.click();
  input.onchange = () => {
    if (input.files.length) take(inNumericOrder([...input.files]));
    input.value = "";
  };
  $("#choose-folder").onclick = () => $("#folder").click();
  $("#folder").onchange = ({ target }) => {
    const files = [...target.files].filter((file) => !file.webkitRelativePath.split("/").slice(1).some((name) => CLUTTER.test(name)));
    if (files.length) take(inNumericOrder(files, "webkitRelativePath"));
    target.value = "";
  };
  document.ondragleave = (event) => event.relatedTarget || highlight(false);
  document.ondragover = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(true);
  };
  document.ondrop = async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(false);
    const files = await dropped(event.dataTransfer).catch(() => []);
    if (files.length) take(files);
    else toast("There is no file to read in that.");
  };
}
