// Choosing files: by the button, or by dropping files or a folder anywhere on the page.

import { $, toast } from "./dom.js";

const CLUTTER = /^\.|~$|^thumbs\.db$|^desktop\.ini$/i;
const inNumericOrder = (files) => files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));

async function filesIn(folder) {
  const reader = folder.createReader();
  const files = [];
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return inNumericOrder(files);
    for (const entry of entries.filter(({ isFile, name }) => isFile && !CLUTTER.test(name))) {
      files.push(await new Promise((resolve, reject) => entry.file(resolve, reject)));
    }
  }
}

async function dropped(transfer) {
  // The items are gone after the first await.
  const items = [...transfer.items].filter(({ kind }) => kind === "file");
  const found = items.map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const folders = await Promise.all(found.filter(({ entry }) => entry?.isDirectory).map(({ entry }) => filesIn(entry)));
  return [...inNumericOrder(found.filter(({ entry }) => !entry?.isDirectory).map(({ file }) => file)), ...folders.flat()];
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
