// A project: its samples and their tests at a glance.

import { importFiles } from "../file/imports.js";
import { download, get, saveFile, send } from "../parts/api.js";
import { dueMark, heading, headline, sampleName, stateBadge, statusBadge, testBadge } from "../parts/badges.js";
import { checkList } from "../parts/blocks.js";
import { ask, input, menu, panel, withdrawal } from "../parts/dialogs.js";
import { button, h, icon, isOutdated, labelled, latest, refill } from "../parts/dom.js";
import { may, reload, session, t } from "../parts/session.js";
import { downloadSlowly } from "../parts/tasks.js";
import { showTrail } from "../parts/trail.js";
import { acceptDrops, chooseFiles } from "../parts/uploads.js";
import { addSheet, chooseTest } from "./new-test.js";

// What each project's list was narrowed to, for coming back from a test.
const views = {};

const isOneOfSeveral = (sheet, sheets) => sheets.filter(({ test }) => test === sheet.test).length > 1;

export async function projectScreen(signal, id) {
  const view = (views[id] ??= { show: "all", search: "", page: 0 });
  const [filters, lists, splits, samples] = [h(".filters"), h(".lists"), h(".stack"), h(".stack")];
  const { lists: kinds } = await get("forms");
  let project;

  async function load() {
    project = await get(`projects/${id}`, view);
    if (isOutdated(filters, project.counts, view.show)) refill(filters, filterButtons(project, view, narrow));
    if (isOutdated(lists, project.lists)) refill(lists, listLinks(project, kinds));
    if (isOutdated(splits, project.splits)) refill(splits, project.splits.map((split) => splitBanner(id, split, load)));
    refill(samples, project.shared ? [] : sampleCards(project, view, narrow));
    if (project.pending) setTimeout(() => signal.aborted || soon(), 300);
  }
  const soon = latest(load, 50);
  function narrow(change) {
    Object.assign(view, { page: 0 }, change);
    soon();
  }

  async function upload(files) {
    if (!files.length) return;
    samples.setAttribute("aria-busy", "true");
    const tell = await importFiles(project, files).finally(() => samples.removeAttribute("aria-busy"));
    tell();
    await load();
  }

  await load();
  acceptDrops(signal, upload);
  const importer = button(t("Import"), () => chooseFiles().then(upload), { sign: "upload" });
  const trail = [[t("Projects"), "#/"]];
  if (project.shared) {
    const note = h("p.muted", t("Every project can name the tins, moulds, rings and standards that are listed here."));
    return h(".stack", heading(t("Shared equipment and standards"), { trail, actions: importer }), note, lists);
  }
  const search = h("input", { type: "search", value: view.search, placeholder: t("Search"), "aria-label": t("Search") });
  search.addEventListener("input", () => narrow({ search: search.value }));
  const marks = project.withdrawn && stateBadge(project);
  return h(
    ".stack",
    heading(project.name, { trail, marks, actions: [importer, actions(project)] }),
    lists,
    splits,
    h(".toolbar", filters, search),
    samples,
  );
}

function actions({ id, name, withdrawn, records }) {
  const path = `projects/${id}`;
  const change = (typed) => send("PATCH", path, typed).then(reload);
  const rename = () => ask({ title: t("Rename"), body: labelled(t("Name"), input("name", { value: name })), confirm: t("Rename"), action: change });
  const withdraw = () => ask({
    title: t("Withdraw"),
    body: withdrawal(),
    confirm: t("Withdraw"),
    action: (typed) => change({ ...typed, withdrawn: true }),
  });
  async function ags() {
    const { name: file, text, checks } = await get(`${path}/ags`);
    saveFile(new File([text], file));
    if (checks.length) panel(file, checkList(checks));
  }
  // One person with one test to do finds these only in the menu.
  const pages = [
    [t("Receive samples"), "receive", session.has_accounts],
    [t("Schedule"), "schedule", session.has_accounts || records > 0],
    [t("Issued reports"), "issues", session.has_accounts],
  ];
  return [
    pages.map(([text, page, isShown]) => isShown && h("a.button", { href: `#/${path}/${page}` }, text)),
    h("a.button", { href: `#/${path}/compare` }, icon("compare"), t("Compare")),
    menu(t("Download"), "download", [
      [t("Report (PDF)"), () => downloadSlowly(`${path}/report.pdf`)],
      [t("Brief report (PDF)"), () => downloadSlowly(`${path}/report.pdf`, { brief: 1 })],
      [t("Results (xlsx)"), () => download(`${path}/results.xlsx`)],
      [t("Readings (xlsx)"), () => download(`${path}/readings.xlsx`)],
      [t("Results (AGS4)"), ags],
    ]),
    menu(t("More"), "more", [
      ...pages.map(([text, page, isShown]) => !isShown && [text, () => (location.hash = `#/${path}/${page}`)]),
      [t("History"), () => showTrail(path)],
      may("manager") && [t("Rename"), rename],
      may("manager") && (withdrawn ? [t("Reinstate"), () => change({ withdrawn: false })] : [t("Withdraw"), withdraw]),
    ], { bare: true }),
    button(t("New test"), () => chooseTest(id), { sign: "add", kind: "primary" }),
  ];
}

const splitBanner = (id, { key, message, parts }, load) => h(
  ".banner.warning",
  h("p", message),
  h(
    ".actions",
    parts.map(({ depth, record, sheet }) => h("a.button", { href: record ? `#/samples/${record}` : `#/sheets/${sheet}` }, h("bdi", depth))),
    button(t("They are different samples"), () => send("POST", `projects/${id}/samples/confirm`, { key }).then(load)),
  ),
);

function filterButtons({ counts }, view, narrow) {
  const shows = [
    ["all", t("All tests")],
    ["attention", t("Need attention")],
    ...(session.has_accounts ? [["draft", t("Draft")], ["submitted", t("In review")], ["approved", t("Approved")]] : []),
    ...(counts.withdrawn || view.show === "withdrawn" ? [["withdrawn", t("Withdrawn")]] : []),
  ];
  return shows.map(([show, text]) => h(
    "button",
    { type: "button", "aria-pressed": String(view.show === show), "data-key": show, onclick: () => narrow({ show }) },
    text,
    h(`span.count.${show === "attention" && counts[show] ? "alarm" : ""}`, counts[show]),
  ));
}

function listLinks({ id, lists, shared }, kinds) {
  const standing = lists.filter((list) => !list.withdrawn);
  const absent = kinds.filter(({ name }) => (shared
    ? ["equipment", "standard"].includes(name) || (name === "letterhead" && !standing.some(({ test }) => test === name))
    : ["specification", "standard"].includes(name) || (name !== "letterhead" && !standing.some(({ test }) => test === name))));
  return [
    lists.map((list) => h(
      "a.button",
      { href: `#/sheets/${list.id}`, "data-key": list.id },
      list.title,
      isOneOfSeveral(list, lists) && h("bdi.muted", list.name),
      list.withdrawn ? stateBadge(list) : list.status !== "ok" && statusBadge(list.status),
    )),
    absent.map(({ name, title }) => button(title, () => addSheet(id, name), { sign: "add", kind: "dashed" })),
  ];
}

function sampleCards({ id, samples, pages, counts, records }, view, narrow) {
  if (!samples.length && !counts.all && !counts.withdrawn && records) {
    const schedule = h("a.button.primary", { href: `#/projects/${id}/schedule` }, t("Schedule"));
    return h("section.empty.outlined", h("h2", t("No tests yet")), h("p", t("Samples that await their tests: {count}.", { count: records })), schedule);
  }
  if (!samples.length) {
    return h("section.empty.outlined", icon("upload"), counts.all
      ? h("p", t("No test matches."))
      : [h("h2", t("No tests yet")), h("p", t("Start a new test, or drop workbooks, CSV sheets, logger files or AGS files here."))]);
  }
  const turn = (text, page) => Object.assign(button(text, () => narrow({ page })), { disabled: page < 0 || page >= pages });
  return [
    samples.map(({ name, soil, status, verdicts, reduced, record, tests }) => h(
      "section.card.sample",
      h(
        "header",
        h("h2", reduced || record ? h("a", { href: reduced ? `#/sheets/${reduced}/sample` : `#/samples/${record}` }, sampleName(name)) : sampleName(name)),
        h(".soil", soil.map(({ label, value }) => h("bdi.class", { title: label }, value))),
        verdicts.map(({ name: specification, level, text }) => statusBadge(level, h("span", sampleName([specification, text])))),
        status !== "ok" && reduced && h("a", { href: `#/sheets/${reduced}/sample` }, statusBadge(status)),
        record && h("a.button.link", { href: `#/samples/${record}` }, t("Details")),
        (reduced || record) && button(t("Another test of this sample"), () => chooseTest(id, tests[0].id), { sign: "add", bare: true, kind: "quiet" }),
      ),
      tests.map((test) => testRow(test, [test.title, (isOneOfSeveral(test, tests) || test.test === "other result") && h("span.muted", h("bdi", test.name))])),
    )),
    pages > 1 && h(".pager", turn(t("Previous"), view.page - 1), t("Page {page} of {pages}", { page: view.page + 1, pages }), turn(t("Next"), view.page + 1)),
  ];
}

export const testRow = (test, title, more = null) => h(
  "a.test",
  { href: `#/sheets/${test.id}`, "data-key": test.id },
  h("span.what", title),
  h("span.found", h("span.results-of", headline(test.headline)), test.fault && h(test.unfinished ? "span.muted" : "span.fault", test.fault), dueMark(test), more),
  h("span.marks", test.differs && statusBadge("warning", t("differs from issued")), !test.withdrawn && testBadge(test), stateBadge(test)),
);
