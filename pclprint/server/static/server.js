// Requests to the daemon, and the password that managing it may need.

import { $ } from "./dom.js";

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

// Kept only as long as the page is open.
let authorization = null;

// A browser may refuse to store anything. Then this lasts as long as the page.
const memory = new Map();

export function remembered(name) {
  try {
    return memory.get(name) ?? localStorage.getItem(name) ?? "";
  } catch {
    return "";
  }
}

export function remember(name, value) {
  memory.set(name, value);
  try {
    localStorage.setItem(name, value);
  } catch {}
}

// By this the server knows the jobs that this browser sent, and lets it cancel them.
if (!remembered("key")) remember("key", crypto.getRandomValues(new Uint32Array(4)).join("-"));

async function call(url, options = {}) {
  const headers = { "X-Requested-With": "fetch", "X-Sender-Key": remembered("key"), ...(authorization && { Authorization: authorization }) };
  let response;
  try {
    response = await fetch(url, { ...options, headers });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Refusal(0, "The print server does not answer.");
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Refusal(response.status, body.error ?? `The print server answered ${response.status}.`);
}

export const json = async (url, options) => (await call(url, options)).json();

// Previews are made one at a time, and the server says 503 when too many wait.
export async function patiently(url, options = {}) {
  for (let tries = 1; ; tries++) {
    try {
      return await call(url, options);
    } catch (error) {
      if (error.status !== 503 || tries === 30) throw error;
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
  }
}

export async function showPicture(image, url, options) {
  const picture = await (await patiently(url, options)).blob();
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(picture);
  image.hidden = false;
}

// Resolves to null if the user would rather not give the password.
export async function manage(url) {
  for (;;) {
    try {
      return await json(url, { method: "POST" });
    } catch (error) {
      if (error.status !== 401) throw error;
      authorization = await askPassword(authorization ? "That password is wrong." : "Except to cancel your own jobs, you need the queue's password.");
      if (!authorization) return null;
    }
  }
}

function askPassword(reason) {
  const dialog = $("#unlock");
  $("#unlock-reason").textContent = reason;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const bytes = new TextEncoder().encode(`web:${$("#password").value}`);
      $("#password").value = "";
      resolve(dialog.returnValue ? `Basic ${btoa(String.fromCharCode(...bytes))}` : null);
    };
  });
}
