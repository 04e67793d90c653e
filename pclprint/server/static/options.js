// The job options of the print form, made from the server's declarations.

import { $, count, write } from "./dom.js";

// These are in view, in this order. Every other option is folded away, in the order of its declaration.
const USUAL = ["copies", "pages", "media", "sides", "part", "set", "booklet"];
const WIDE = ["media", "sides"];
const PLACEHOLDERS = { pages: "All, or 1-3,7", part: "Full score", set: "all, or viola=3", transpose: "M2, or -m3", media: "240x320mm" };
const OTHER = "\u2026";

const controls = new Map();
let defaults = {};

const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

function checkbox(option) {
  const input = make("input", { name: option.name, type: "checkbox" });
  return { label: make("label", { className: "check" }, input, option.label), get: () => String(input.checked), set: (value) => (input.checked = value) };
}

function textbox(option) {
  const input = make("input", { name: option.name, autocomplete: "off", placeholder: option.default === null ? "Automatic" : PLACEHOLDERS[option.name] ?? "" });
  if (option.bounds) Object.assign(input, { type: "number", min: option.bounds[0], max: option.bounds[1], required: option.default !== null });
  return { label: make("label", {}, option.label, input), get: () => input.value.trim(), set: (value) => (input.value = value ?? "") };
}

// With a box for another value, if the choices are only the usual ones.
function menu(option) {
  const select = make("select", { name: option.name });
  const other = make("input", { hidden: true, autocomplete: "off", placeholder: PLACEHOLDERS[option.name] ?? "", ariaLabel: `Other ${option.label.toLowerCase()}` });
  select.addEventListener("change", (event) => {
    other.hidden = select.value !== OTHER;
    if (other.hidden) return;
    other.focus();
    if (!other.value) event.stopPropagation(); // there is nothing to preview yet
  });
  return {
    label: make("label", {}, option.label, select, other),
    get: () => (select.value === OTHER ? other.value.trim() : select.value),
    set(value, offered) {
      const choices = option.choices.filter((choice) => offered?.includes(choice.value) ?? true);
      if (!choices.some((choice) => choice.value === value)) choices.unshift({ value: value ?? "", label: value || "Automatic" });
      if (option.takes_others) choices.push({ value: OTHER, label: "Other\u2026" });
      select.replaceChildren(...choices.map((choice) => new Option(choice.label, choice.value, false, choice.value === value)));
      other.hidden = true;
    },
  };
}

export function buildOptions(declared) {
  for (const option of declared) {
    const control = (option.type === "boolean" ? checkbox : option.choices.length && !option.bounds ? menu : textbox)(option);
    control.label.title = option.help;
    control.label.classList.toggle("wide", WIDE.includes(option.name));
    controls.set(option.name, { ...control, option });
  }
  const folded = [...controls.values()].filter(({ option }) => !USUAL.includes(option.name));
  const labels = (isCheck) => folded.filter(({ option }) => (option.type === "boolean") === isCheck).map(({ label }) => label);
  $("#usual-options").replaceChildren(...USUAL.map((name) => controls.get(name).label));
  $("#other-options").replaceChildren(...labels(false));
  $("#other-switches").replaceChildren(...labels(true));
}

const changed = () => [...controls].filter(([name, control]) => control.get() !== String(defaults[name] ?? ""));

// On a change of printer, what the user has chosen stays, as far as the new one offers it.
export function takeDefaults(printer, { keepChoices }) {
  const chosen = new Map(keepChoices ? changed().map(([name, control]) => [name, control.get()]) : []);
  defaults = printer.options;
  for (const [name, { option, set }] of controls) {
    const offered = printer.choices[name];
    const text = chosen.get(name);
    const kept = option.type === "boolean" ? text === "true" : option.takes_others || !offered ? text : offered.find((value) => String(value) === text);
    set(chosen.has(name) ? kept ?? defaults[name] : defaults[name], offered);
  }
  showChanged();
}

export function showChanged() {
  const number = changed().filter(([name]) => !USUAL.includes(name)).length;
  write($("#changed-count"), number ? count(number, "change") : "");
}

// What differs from the printer's defaults. The server skips an empty field, so emptiness is said in words.
export function chosenOptions() {
  return changed().map(([name, { get, option }]) => [name, get() || (option.default === "" ? "Unset" : option.default ?? "auto")]);
}
