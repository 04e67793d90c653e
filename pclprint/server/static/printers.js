// The printers, each with its state.

import { $, arrange, count, fromTemplate, sentence, write } from "./dom.js";
import { managePrinter } from "./manage.js";

const CONDITIONS = {
  "media-empty": "Out of paper",
  "media-needed": "Needs paper",
  "media-jam": "Paper jam",
  "door-open": "Door open",
  "cover-open": "Cover open",
  "toner-low": "Toner low",
  "toner-empty": "Out of toner",
  "output-area-full": "Output tray full",
  "connecting-to-device": "Not answering",
  "moving-to-paused": "Pausing after this job",
  other: "Needs attention",
};

const rows = new Map();

function describe(printer) {
  const conditions = printer.reasons.map((reason) => {
    const name = reason.replace(/-(error|warning|report)$/, "");
    return CONDITIONS[name] ?? sentence(name.replaceAll("-", " "));
  });
  if (printer.state === "stopped") return [printer.paused ? "wait" : "bad", conditions.length ? conditions : ["Stopped"]];
  return printer.state === "idle" ? ["good", ["Ready", ...conditions]] : ["busy", ["Printing", ...conditions]];
}

function update(row, printer, printers, act) {
  const [tone, words] = describe(printer);
  const title = printer.description || printer.name;
  const action = printer.paused ? "resume" : "pause";
  const button = $(".switch", row);
  row.dataset.tone = tone === "good" && !printer.accepting ? "wait" : tone;
  row.dataset.name = printer.name;
  write($(".name", row), title);
  write($(".state", row), [...words, !printer.accepting && "Not accepting jobs", printer.queued && count(printer.queued, "job")].filter(Boolean).join(" · "));
  write($(".location", row), printer.location);
  write($(".reason", row), sentence(printer.message));
  write($(".identification", row), printer.identification && `This is the printer: ${printer.identification}`);
  write($(".address", row), printer.uri);
  write(button, sentence(action));
  button.classList.toggle("strong", printer.paused);
  button.setAttribute("aria-label", `${sentence(action)} ${title}`);
  button.onclick = () => act(`/api/printers/${encodeURIComponent(printer.name)}/${action}`, `${sentence(action)}d ${title}.`);
  $(".manage", row).setAttribute("aria-label", `Manage ${title}`);
  $(".manage", row).onclick = () => managePrinter(printer, printers, act);
  return row;
}

export function showPrinters(printers, act) {
  for (const { name } of printers) if (!rows.has(name)) rows.set(name, fromTemplate("#printer-template"));
  arrange($("#printers"), printers.map((printer) => update(rows.get(printer.name), printer, printers, act)));
}
