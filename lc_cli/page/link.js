// The live page's link to its server: the token, requests, and telling people how they ended.
"use strict";
const PATIENCE = 6000; // ms for an answer; the server gives up on the fleet after 4 s
const TOAST_TIME = 6000; // ms for which good news stays

let session = { role: "viewer" };
let toastTimer = 0;

const token = () => new URLSearchParams(location.hash.slice(1)).get("token") ?? "";
const mayCommand = () => session.role !== "viewer";
const isOwner = () => session.role === "owner";

// crypto.randomUUID exists only on HTTPS pages.
const newKey = () => `page-${crypto.getRandomValues(new Uint32Array(4)).join("-")}`;

async function ask(path, options = {}) {
  const headers = token() ? { Authorization: `Bearer ${encodeURIComponent(token())}` } : {};
  const response = await fetch(path, { ...options, headers, signal: AbortSignal.timeout(PATIENCE) });
  return response.json();
}

async function command(path, body = {}) {
  const lost = { ok: false, message: "There was no answer, so it may or may not have been done. Try again." };
  const answer = await ask(`api/${path}`, { method: "POST", body: JSON.stringify(body) }).catch(() => lost);
  if (answer.code === "unauthorized") checkToken();
  return answer;
}

async function checkToken() {
  const answer = await ask("api/session").catch(() => null);
  if (!answer) return;
  session = answer.role ? answer : { role: "viewer" };
  document.body.dataset.role = session.role;
  element("stop").disabled = !mayCommand();
  const why = answer.role ? "This address has no token" : "The token in this address is wrong or out of date";
  const text = `${why}, so you can only look, and cannot stop the robots. Ask the owner for the link.`;
  Object.assign(element("access"), { textContent: text, hidden: mayCommand(), className: answer.role ? "" : "wrong" });
}

// Bad news stays until it is tapped.
function toast(text, bad = false) {
  clearTimeout(toastTimer);
  Object.assign(element("toast"), { textContent: text, hidden: false, className: bad ? "bad" : "" });
  if (!bad) toastTimer = setTimeout(() => { element("toast").hidden = true; }, TOAST_TIME);
}

const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1) + (/[.!?]$/.test(text) ? "" : ".");

function tag(name, text = "", properties = {}) {
  return Object.assign(document.createElement(name), { textContent: text }, properties);
}
