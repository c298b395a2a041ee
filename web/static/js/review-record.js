// One record under review: its texts with the evidence marked, and the changes to tick.
import { $, _, el } from "./common.js";

const TEXT_NAMES = {
  responsibility: _("statement of responsibility"),
  publisher: _("published by"),
  series: _("series"),
  keywords: _("keywords"),
  notes: _("notes"),
  abstract: _("abstract"),
};
const GROUPS = {
  heading: _("Headings to add"),
  class: _("Class numbers to add"),
  certain: _("Certain repairs"),
  doubtful: _("Repairs that need your judgement"),
};

export function statusBadge(status) {
  const { label, tone } = $(`#statuses [data-status="${status}"]`).dataset;
  return el("span", { class: `badge ${tone}` }, label);
}

export function fieldLine(line) {
  const parts = line.split(/(?=@[a-z])/);
  return el("div", { class: "marc" }, parts.map((part, at) => (at ? el("span", { class: `role-${part[1]}` }, part) : part)));
}

export function findingLine({ severity, label, message, clause, field }, withField = true) {
  const where = [clause && `§${clause}`, withField && field].filter(Boolean).join(" · ");
  return el("div", {}, el("span", { class: `badge ${severity}` }, label), ` ${message} `, el("span", { class: "muted" }, where));
}

/** The lines that the ticked choices lead to, and the choices whose field an earlier one has taken away. */
export function outcome(item, ticked) {
  const [lines, impossible] = [[...item.untouched], new Set()];
  for (const choice of item.choices) {
    const at = choice.before ? lines.indexOf(choice.before) : lines.length;
    if (at < 0) impossible.add(choice);
    else if (ticked.has(choice)) lines.splice(at, choice.before ? 1 : 0, ...(choice.after ? [choice.after] : []));
  }
  return { lines, impossible };
}

/** Offsets count code points, as Python does. */
function marked(item, name) {
  const spans = item.choices.flatMap((choice) => choice.evidence ?? []).filter((span) => span.text === name);
  const runs = [];
  [...item.texts[name]].forEach((character, at) => {
    const isMarked = spans.some((span) => span.start <= at && at < span.end);
    if (runs.at(-1)?.isMarked === isMarked) runs.at(-1).text += character;
    else runs.push({ isMarked, text: character });
  });
  return runs.map(({ isMarked, text }) => (isMarked ? el("mark", {}, text) : text));
}

export function description(item) {
  const title = ["title", "subtitle"].filter((name) => item.texts[name]).map((name, at) => [at ? " : " : "", marked(item, name)]);
  const facts = Object.entries(TEXT_NAMES).filter(([name]) => item.texts[name]);
  return [
    el("header", { class: "row" },
      el("h2", {}, title.length ? title : _("(no title)")),
      statusBadge(item.status),
      el("span", { class: "muted small push" }, `#${item.number} ${item.identifier}`)),
    el("dl", { class: "facts" },
      facts.map(([name, caption]) => [el("dt", {}, caption), el("dd", {}, marked(item, name))]),
      item.held.length > 0 && [el("dt", {}, _("Subject fields now")), el("dd", {}, item.held.map(fieldLine))]),
    item.findings.length > 0 && el("div", { class: "small" }, item.findings.map((finding) => findingLine(finding))),
  ];
}

export function choiceGroups(item, onToggle) {
  return Object.entries(GROUPS).map(([group, caption]) => {
    const rows = item.choices.map((choice, at) => choice.group === group && choiceRow(choice, at, onToggle)).filter(Boolean);
    return rows.length > 0 && el("div", { role: "group", "aria-label": caption }, el("h3", {}, caption), rows);
  });
}

function choiceRow(choice, at, onToggle) {
  const reasons = choice.findings?.map((finding) => findingLine(finding, false))
    ?? el("span", { class: "muted" }, choice.evidence.map((reason) => reason.message).join(" · "));
  return el("label", { class: "choice" },
    at < 9 ? el("kbd", {}, `${at + 1}`) : el("kbd", {}, "·"),
    el("input", { type: "checkbox", "data-choice": at, onchange: () => onToggle(at) }),
    el("div", {},
      choice.before ? el("del", { class: "marc" }, choice.before) : null,
      choice.after ? fieldLine(choice.after) : el("div", {}, _("remove the field"))),
    el("span", { class: "number muted" }, choice.score?.toFixed(2)),
    el("div", { class: "small" }, reasons));
}
