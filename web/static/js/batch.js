// The list of jobs and one job's page: uploading, watching progress, and counting what a score would accept.
import { $, _, onTyped, request, sendsFiles, stageOf } from "./common.js";

const POLL_MILLISECONDS = 500;

function prepareStart(form) {
  const showKind = () => {
    for (const part of form.querySelectorAll("[data-kind]")) part.hidden = part.dataset.kind !== form.elements.kind.value;
  };
  form.addEventListener("change", showKind);
  addEventListener("pageshow", showKind);
  sendsFiles(form, ({ url }) => location.assign(url));
}

function showProgress(box, job) {
  const { done, total } = job;
  const percent = total ? `${Math.floor((100 * done) / total)}%` : "";
  ($("output", box) ?? $("p", box)).textContent = `${stageOf(job)} ${percent}`;
  if (total) $("progress", box)?.setAttribute("value", done / total);
  else $("progress", box)?.removeAttribute("value");
}

/** In the list only the job's row is renewed, so that a form being filled in is not lost. */
async function showEnd(box) {
  const row = box.closest("tr");
  if (!row) return location.reload();
  const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  const link = $(`.jobs a[href="${$("a", row).getAttribute("href")}"]`, page);
  row.replaceWith(link?.closest("tr") ?? "");
}

async function watch(box) {
  try {
    const job = await request(`/jobs/${box.dataset.job}`);
    if (job.state === "done" || job.state === "failed") return await showEnd(box);
    showProgress(box, job);
  } catch (problem) {
    if (problem.status === 404 || problem.status === 401) return showEnd(box);
    showProgress(box, { stage: problem.message });
  }
  setTimeout(() => watch(box), POLL_MILLISECONDS);
}

function prepareBulk(form) {
  const count = async (score) => {
    const answer = await request(`${form.action}?${new URLSearchParams({ score })}`).catch(() => null);
    if (score !== form.elements.score.value) return;
    $("output", form).textContent = answer ? _("records: {count}", answer) : "";
  };
  onTyped(form.elements.score, count);
  count(form.elements.score.value);
}

if ($("#start")) prepareStart($("#start"));
if ($("#bulk")) prepareBulk($("#bulk"));
document.querySelectorAll("[data-job]").forEach(watch);
