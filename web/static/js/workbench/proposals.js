// Proposed headings and class numbers, and the words of the book that they rest on.
import { $, _, el, fill, request } from "../common.js";
import { addLines } from "./edits.js";
import { showExample } from "./source.js";
import { change, store } from "./store.js";

const RETRY_MILLISECONDS = 1500;
const TEXT_NAMES = {
  title: _("title"), subtitle: _("subtitle"), responsibility: _("statement of responsibility"), series: _("series"),
  keywords: _("keywords"), notes: _("notes"), abstract: _("abstract"),
};
const box = $("#proposals");
const evidence = $("#evidence");
let asked = null;
let offers = [];

/** The offers are read when the change's turn comes, by which time a change of book has withdrawn them. */
const take = (isWanted) => void change((work, rows) => addLines(offers.filter(isWanted).map((offer) => offer.field))(work, rows));
export const takeOffer = (at) => take((_offer, place) => place === at);
export const takeRecommended = () => take((offer) => !offer.alternative);

export function drawProposals() {
  const { book, rows } = store.view;
  if (JSON.stringify(book) !== JSON.stringify(asked)) ask((asked = book), store.work);
  if ($(".empty button", box)) $(".empty button", box).hidden = store.work.text !== "";
  box.querySelectorAll(".offer").forEach((button, at) => {
    const isTaken = rows.some((row) => row.line === offers[at]?.field);
    button.classList.toggle("is-taken", isTaken);
    $(".key", button).textContent = isTaken ? "✓" : at < 9 ? at + 1 : "·";
  });
}

async function ask(book, { text, abstract }) {
  // Those of the last book must not be taken for this one.
  offers = [];
  if (!book.title && !book.abstract) return invite();
  if ($(".offer", box)) box.classList.add("is-stale");
  else if (!$(".loading", box)) say("empty", el("span", { class: "loading" }, _("Looking for headings…")));
  const answer = await request("/workbench/proposals", { json: { text, abstract } }).catch((problem) => problem);
  if (book !== asked) return;
  if (answer.status === 503) {
    say("empty", el("span", { class: "loading" }, answer.message));
    setTimeout(() => book === asked && ask(book, { text, abstract }), RETRY_MILLISECONDS);
  } else if (answer instanceof Error) {
    say("notice error", answer.message);
    asked = null;
  } else show(book, answer);
}

function invite() {
  const example = el("button", { class: "small", onclick: showExample }, _("Try an example"));
  say("empty", [_("Give a title, and headings and a class number are proposed here with their evidence."), example]);
}

function say(style, message) {
  evidence.hidden = $("#take-all").hidden = true;
  fill(box, el("p", { class: style }, message)).classList.remove("is-stale");
}

function show(book, found) {
  if (!found.length) return say("empty", _("Nothing can be proposed from this. An abstract would help."));
  const groupOf = (offer) => (offer.tag === "690" ? _("Class numbers") : offer.alternative ? _("Other readings") : "");
  offers = found;
  fill(box, offers.map((offer, at) => [
    groupOf(offer) !== (at ? groupOf(offers[at - 1]) : "") && el("h3", {}, groupOf(offer)),
    offerButton(offer, at),
  ])).classList.remove("is-stale");
  fill(evidence, Object.entries(TEXT_NAMES).map(([name, label]) => {
    const pieces = marked(book[name], name);
    return pieces.some((piece) => name.endsWith("title") || piece instanceof Element) && [el("dt", {}, label), el("dd", {}, pieces)];
  })).hidden = false;
  $("#take-all").hidden = offers.every((offer) => offer.alternative);
  drawProposals();
}

function offerButton(offer, at) {
  const tone = offer.score >= 0.7 ? "success" : offer.score >= 0.4 ? "warning" : "";
  const why = offer.evidence.map((item) => item.message);
  const terms = offer.subfields.filter(([code]) => (offer.tag === "690" ? code === "a" : /[a-z]/.test(code)));
  const runs = terms.reduce((all, [code, value], place) => {
    // The further parts of a name join its first.
    if (place && !"xyzj".includes(code)) all.at(-1)[1] += ` ${value}`;
    else all.push([code, value]);
    return all;
  }, []);
  return el("button", {
    class: `offer${offer.alternative ? " is-alternative" : ""}`, title: [offer.field, ...why].join("\n"),
    "aria-keyshortcuts": at < 9 && `Alt+${at + 1}`, onclick: () => takeOffer(at),
    onmouseenter: () => pointAt(at), onfocus: () => pointAt(at), onmouseleave: () => pointAt(-1), onblur: () => pointAt(-1),
  },
  el("kbd", { class: "key" }),
  el("span", { class: "terms" }, runs.map(([code, value]) => el("span", { class: offer.tag === "690" ? "term" : `term role-${code}` }, value)),
    !["606", "690"].includes(offer.tag) && el("span", { class: "muted small" }, offer.tag)),
  el("span", { class: `badge ${tone}`, title: _("The estimated chance that a cataloguer would agree") }, `${Math.round(offer.score * 100)}%`),
  el("span", { class: "why" }, why.join(_("; "))));
}

/** Evidence that stands in this text. A year comes without offsets, and is looked for. */
function located(item, text, name) {
  if (item.end > item.start) return item.text === name && item;
  const found = item.ground === "term" && name.endsWith("title") ? text.indexOf(item.term) : -1;
  const start = Array.from(text.slice(0, found)).length;
  return found >= 0 && { ...item, start, end: start + Array.from(item.term).length };
}

/** The text in pieces, with a mark on each run of characters that the same proposals rest on. Offsets count code points. */
function marked(text, name) {
  const characters = Array.from(text);
  const spans = offers.flatMap((offer, at) => offer.evidence.map((item) => located(item, text, name)).filter(Boolean)
    .map((item) => ({ ...item, at, code: offer.subfields.find(([, value]) => value === item.term)?.[0] ?? "a" })));
  const cuts = [...new Set([0, ...spans.flatMap((span) => [span.start, span.end]), characters.length])].sort((a, b) => a - b);
  return cuts.slice(1).map((end, place) => {
    const piece = characters.slice(cuts[place], end).join("");
    const over = spans.filter((span) => span.start < end && span.end > cuts[place]);
    const offersHere = over.map((span) => span.at).join(" ");
    return over.length ? el("mark", { class: `role-${over[0].code}`, "data-offers": offersHere, title: over[0].message }, piece) : piece;
  });
}

function pointAt(at) {
  evidence.classList.toggle("is-pointed", at >= 0);
  for (const mark of evidence.querySelectorAll("mark")) mark.classList.toggle("is-pointed", mark.matches(`[data-offers~="${at}"]`));
}
