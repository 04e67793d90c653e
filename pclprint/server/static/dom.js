// Small tools for the page. Whatever the server sends goes in as text, never as markup.

export const $ = (selector, within = document) => within.querySelector(selector);

// Writing the same text again would drop the reader's selection, and make a screen reader repeat it.
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function writeList(list, lines) {
  if (list.textContent === lines.join("")) return;
  list.replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
}

export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const fromTemplate = (id) => $(id).content.firstElementChild.cloneNode(true);

// Rows that stay are not moved, so they keep the keyboard's focus.
export function arrange(list, rows) {
  const wanted = new Set(rows);
  for (const row of [...list.children]) if (!wanted.has(row)) row.remove();
  rows.forEach((row, index) => {
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  });
}

let toastTimer;

export function toast(text) {
  $("#toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => ($("#toast").textContent = ""), 6000);
}
