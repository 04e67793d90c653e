// The printers, each with its state.

import { $, arrange, count, fromTemplate, sentence, write } from "./dom.js";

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

const repeats = (message, words) => words.some((word) => message.toLowerCase().endsWith(word.toLowerCase()));

function update(row, printer, act) {
  const [tone, words] = describe(printer);
  const title = printer.description || printer.name;
  const action = printer.paused ? "resume" : "pause";
  const button = $("button", row);
  row.dataset.tone = tone;
  row.dataset.name = printer.name;
  write($(".name", row), title);
  write($(".state", row), [...words, ...(printer.queued ? [count(printer.queued, "job")] : [])].join(" · "));
  write($(".location", row), printer.location);
  write($(".reason", row), repeats(printer.message, words) ? "" : sentence(printer.message));
  write($(".address", row), printer.uri);
  write(button, sentence(action));
  button.classList.toggle("strong", printer.paused);
  button.setAttribute("aria-label", `${sentence(action)} ${title}`);
  button.onclick = () => act(`/api/printers/${encodeURIComponent(printer.name)}/${action}`, `${sentence(action)}d ${title}.`);
  return row;
}

export function showPrinters(printers, act) {
  for (const { name } of printers) if (!rows.has(name)) rows.set(name, fromTemplate("#printer-template"));
  arrange($("#printers"), printers.map((printer) => update(rows.get(printer.name), printer, act)));
}
