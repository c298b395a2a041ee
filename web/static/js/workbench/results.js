// The fields, the CIP line, Dublin Core and the record: shown, copied and downloaded.
import { $, copy, el, fill, onKeys, send, toast } from "../common.js";
import { choose, settled, store } from "./store.js";

const tabs = [...document.querySelectorAll("[data-form]")];
const chosenForm = () => store.settings.form ?? "elements";

/** A field's line with each subfield in the colour of its role. */
export function coloured(line) {
  const sign = /[@$‡▼|]/.exec(line)?.[0];
  if (!sign || !/^=?6[01]/.test(line)) return line;
  const [head, ...parts] = line.split(sign);
  return [head, parts.map((part) => el("span", { class: `role-${"xyzj".includes(part[0]) ? part[0] : "a"}` }, sign + part))];
}

export function drawResults() {
  const { fields, cip, dc, record } = store.view;
  const form = chosenForm();
  if ($("#fields").textContent !== fields) fill($("#fields"), fields ? fields.split(/(?<=\n)/).map(coloured) : null);
  $("#cip").textContent = cip;
  for (const tab of tabs) Object.assign(tab, { ariaSelected: tab.dataset.form === form, tabIndex: tab.dataset.form === form ? 0 : -1 });
  const content = form === "elements" ? elements(dc.elements) : el("pre", {}, form === "xml" ? dc.xml : record);
  const warnings = form === "record" ? [] : dc.warnings.map((warning) => el("p", { class: "notice warning" }, warning));
  fill($("#form"), record ? [content, warnings] : null);
  $("#profile").hidden = form === "record";
  $("#copy").disabled = !fields;
  $("#copy-cip").disabled = !cip;
  $("#copy-form").disabled = $("#download").disabled = !record;
}

function elements(statements) {
  return el("dl", { class: "facts" }, statements.map(([name, value, scheme]) => [
    el("dt", {}, name.replace(/^\w+:/, "")),
    el("dd", {}, value, scheme ? [" ", el("span", { class: "badge" }, scheme)] : null),
  ]));
}

/** Nothing leaves the page while a part of it is missing or out of date. */
async function copyOf(pick, needsSource = false) {
  await settled();
  const error = store.trouble || store.view.rows.find((row) => row.error)?.error || (needsSource && store.view.source.error);
  if (error) toast(error, "error");
  else if (pick(store.view)) copy(pick(store.view));
}

export const copyFields = () => void copyOf((view) => view.fields);

export async function download() {
  await settled();
  try {
    const response = await send("/workbench/download", { json: { ...store.work, ...store.typed, ...store.settings } });
    const [, encoded, plain] = /filename\*=UTF-8''(.+)|filename="?([^";]+)"?$/.exec(response.headers.get("Content-Disposition"));
    const href = URL.createObjectURL(await response.blob());
    el("a", { href, download: encoded ? decodeURIComponent(encoded) : plain }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (problem) {
    toast(problem.message, "error");
  }
}

export function startResults() {
  for (const select of ["notation", "profile", "format"].map((id) => $(`#${id}`))) {
    if (store.settings[select.id]) select.value = store.settings[select.id];
    select.addEventListener("change", () => choose(select.id, select.value));
  }
  tabs.forEach((tab, at) => {
    const open = (next) => () => {
      next.focus();
      choose("form", next.dataset.form);
    };
    tab.addEventListener("click", open(tab));
    onKeys(tab, { ArrowLeft: open(tabs.at(at - 1)), ArrowRight: open(tabs[(at + 1) % tabs.length]) });
  });
  $("#copy").addEventListener("click", copyFields);
  $("#copy-cip").addEventListener("click", () => copyOf((view) => view.cip));
  $("#copy-form").addEventListener("click", () => copyOf((view) => (chosenForm() === "record" ? view.record : view.dc.xml), true));
  $("#download").addEventListener("click", download);
}
