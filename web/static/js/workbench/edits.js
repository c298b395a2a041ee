// The changes that can be made to headings. Each is a function for `change`.
import { _, toast } from "../common.js";
import { blankDraft } from "./store.js";

export const ROLES = { a: "main", x: "topical", y: "place", z: "period", j: "form" };
export const SLOT_NAMES = { a: _("Main term"), x: _("Topical"), y: _("Place"), z: _("Period"), j: _("Form") };
const AUTOMATIC = "added";
const NAME_ROLES = ["person", "body", "meeting", "title"];

const isBlank = (draft) => !draft.line && !draft.terms.length;
const isName = (term) => NAME_ROLES.includes(term.role);

/** A field stays exactly as it came until now, when it becomes the terms that its chips show. */
function opened(work, rows, row) {
  const draft = work.drafts[row];
  draft.terms = rows[row].chips.map(({ text, role }) => ({ text, role }));
  work.current = row;
  return draft.terms;
}

function releaseMain(terms) {
  for (const term of terms) if (term.role === ROLES.a) term.role = AUTOMATIC;
}

export const addTerms = (added) => (work, rows) => {
  const terms = opened(work, rows, work.current);
  if (added.some((term) => term.role === ROLES.a || isName(term)) && !rows[work.current].tag.match(/^60[0-5]/)) releaseMain(terms);
  terms.push(...added.filter((term) => !terms.some((other) => other.text === term.text)));
};

export const addLines = (lines) => (work, rows) => {
  for (const line of lines.filter((one) => !rows.some((row) => row.line === one))) {
    const isClass = line.startsWith("690");
    const blank = isClass ? -1 : work.drafts.findIndex(isBlank);
    const at = blank < 0 ? work.drafts.length : blank;
    work.drafts[at] = { ...blankDraft(), line };
    if (!isClass) work.current = at;
  }
};

export const addHeading = (work) => {
  if (!work.drafts.some(isBlank)) work.drafts.push(blankDraft());
  work.current = work.drafts.findIndex(isBlank);
};

export const removeRow = (row) => (work) => {
  work.drafts.splice(row, 1);
  if (work.current > row) work.current -= 1;
};

export const setLine = (row, line) => (line.trim() ? (work) => void (work.drafts[row] = { ...blankDraft(), line }) : removeRow(row));

export const setTag = (row, tag) => (work, rows) => {
  const terms = opened(work, rows, row);
  // Free terms are all shown as main terms.
  if (rows[row].tag === "610" && tag !== "610") releaseMain(terms);
  if (!tag || rows[row].tag === "610") work.drafts[row].line = "";
  work.drafts[row].tag = tag;
};

export const moveRow = (row, step) => (work, rows) => {
  let other = row + step;
  while (rows[other]?.tag === "690") other += step;
  if (!rows[other]) return;
  [work.drafts[row], work.drafts[other]] = [work.drafts[other], work.drafts[row]];
  work.current = other;
  return { row: other, at: 0 };
};

export const removeTerm = (row, at) => (work, rows) => {
  const terms = opened(work, rows, row);
  terms.splice(at, 1);
  if (!terms.length) work.drafts[row] = blankDraft();
  else if (at === 0) promote(terms);
  return { row, at: Math.max(0, at - 1) };
};

/** When the main term goes and every other has a fixed role, the rules choose again among the first. */
function promote(terms, except) {
  const others = terms.filter((term) => term !== except);
  if (others.length && !others.some((term) => term.role === AUTOMATIC || isName(term))) others[0].role = AUTOMATIC;
}

export const swapTerm = (row, at, text) => (work, rows) => {
  const term = opened(work, rows, row)[at];
  Object.assign(term, { text, role: isName(term) ? AUTOMATIC : term.role });
  return { row, text };
};

/** `code` is a slot, or nothing for the rules' choice; `before` is the place of the term to stand ahead of. */
export const placeTerm = (row, at, code, before = at) => (work, rows) => {
  const terms = opened(work, rows, row);
  const term = terms[at];
  if (rows[row].chips[at].code !== code) {
    if (code === "a") releaseMain(terms);
    else if (code && at === 0) promote(terms, term);
    term.role = ROLES[code] ?? AUTOMATIC;
  }
  terms.splice(at, 1);
  terms.splice(before > at ? before - 1 : before, 0, term);
  return { row, text: term.text };
};

export const moveTerm = (row, at, step) => (work, rows) => {
  const { chips } = rows[row];
  const [first, second] = step < 0 ? [at - 1, at] : [at, at + 1];
  if (!chips[first] || !chips[second]) return;
  if (first > 0 && chips[first].code !== chips[second].code) {
    return toast(_("The rules fix the order of the slots. Give the term another role instead."));
  }
  const terms = opened(work, rows, row);
  if (chips[first].code !== chips[second].code) {
    releaseMain(terms);
    terms[second].role = ROLES.a;
  }
  [terms[first], terms[second]] = [terms[second], terms[first]];
  return { row, text: chips[at].text };
};
