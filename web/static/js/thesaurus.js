// The thesaurus pages: search as you type, uploads, and the progress of their jobs.
import { $, fill, onKeys, onTyped, request, send, sendsFiles, stageOf, toast } from "./common.js";

const POLL_MILLISECONDS = 500;
const box = $("#search input");
const hits = $("#hits");

/** The hits stand in for the page until the box is as it was. */
async function search(query) {
  const isAsOpened = query.trim() === box.defaultValue;
  try {
    const page = isAsOpened ? "" : await (await send(`/thesaurus?${new URLSearchParams({ q: query })}`)).text();
    if (query !== box.value) return;
    fill(hits, [...(new DOMParser().parseFromString(page, "text/html").querySelector("#page")?.children ?? [])]);
    [hits.hidden, $("#page").hidden] = [isAsOpened, !isAsOpened];
  } catch (problem) {
    toast(problem.message, "error");
  }
}

function step(by) {
  const stops = [box, ...document.querySelectorAll(`${hits.hidden ? "#page" : "#hits"} :is(.hits .term, .mains a)`)];
  const at = stops.indexOf(document.activeElement);
  return at >= 0 && stops[at + by]?.focus();
}

async function watch(section) {
  const job = await request(`/jobs/${section.dataset.job}`).catch((problem) => ({ stage: problem.message, isGone: problem.status >= 400 }));
  if (job.isGone || job.state === "done" || job.state === "failed") return location.reload();
  $("output", section).textContent = stageOf(job);
  if (job.total) $("progress", section).value = job.done / job.total;
  else $("progress", section).removeAttribute("value");
  setTimeout(() => watch(section), POLL_MILLISECONDS);
}

onTyped(box, search);
onKeys(document, { "/": () => box.select(), "Alt+s": () => box.select(), ArrowDown: () => step(1), ArrowUp: () => step(-1) });
// Coming back to the page, the browser fills the box again.
addEventListener("pageshow", () => search(box.value));
for (const form of document.querySelectorAll(".upload")) sendsFiles(form, () => location.assign(location.pathname));
document.querySelectorAll("[data-job]").forEach(watch);
const current = $(".tree [aria-current]");
if (current) $(".tree").scrollTop = current.offsetTop - $(".tree").clientHeight / 3;
