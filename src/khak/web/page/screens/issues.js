// A job's report: what its next issue would hold, the tests on their way to it, and the issues so far.

import { download, get, send } from "../parts/api.js";
import { heading, projectTrail, sampleName } from "../parts/badges.js";
import { blocks, checkList } from "../parts/blocks.js";
import { ask, comment, input, panel, toast } from "../parts/dialogs.js";
import { button, h, labelled } from "../parts/dom.js";
import { moment, reload, session, t } from "../parts/session.js";
import { finished } from "../parts/tasks.js";
import { tickList } from "../parts/together.js";
import { testRow } from "./project.js";

export async function screen(signal, id) {
  const { project, issues, next, tests } = await get(`projects/${id}/issues`);
  const row = (test) => testRow(test, [test.title, h("span.muted", sampleName(test.sample))]);
  const waiting = [
    ["approved", "amend", t("No longer as approved")],
    ["draft", "submit", t("Not yet submitted")],
    ["submitted", "approve", t("In review")],
  ].map(([state, step, title]) => {
    const own = tests.filter((test) => test.state === state);
    return own.length > 0 && tickList(title, own, step, row);
  });
  const [latest, ...replaced] = issues.map((issue, n) => issueCard(issue, issues[n - 1]));
  return h(
    ".stack.issues",
    heading(t("Issued reports"), { trail: projectTrail(project) }),
    latest,
    waiting,
    !project.withdrawn && nextCard(signal, project, next, issues[0]),
    replaced,
  );
}

const tile = (label, value) => h("", h("dt", label), h("dd", h("bdi", value ?? "–")));

const folded = (title, worded, open) => worded && h("details", { open }, h("summary", title), reachable(title, blocks(worded)));

/** A table that scrolls sideways must take the focus. */
function reachable(title, element) {
  for (const table of element.querySelectorAll(".scroll")) Object.assign(table, { tabIndex: 0, role: "group", ariaLabel: title });
  return element;
}

const account = ({ changes, outstanding }, open) =>
  [folded(t("Changes in this issue"), changes, open), folded(t("Outstanding"), outstanding, open)];

function issueCard(issue, later) {
  const { name, at, signatory, reason, files, counts } = issue;
  return h(
    "section.card.issue",
    h("header", h("h2", t("Report {number}", { number: name })), later
      ? h("span.state", t("replaced by {number}", { number: later.name }))
      : h("span.state.approved", t("latest issue"))),
    h("dl.about", tile(t("Date"), moment(at)), tile(t("Signatory"), signatory), tile(t("Approved tests"), counts.approved), tile(t("Outstanding"), counts.outstanding)),
    reason && h("blockquote", { dir: "auto" }, reason),
    h(".actions", files.map((file) => button(h("bdi", file.name), () => download(`issued-files/${file.id}`), { sign: "download" }))),
    account(issue, false),
  );
}

function nextCard(signal, project, next, last) {
  const { obstacle, counts, client, laboratory } = next;
  return h(
    "section.card.issue.next",
    h("header", h("h2", last ? t("The next issue") : t("The first issue"))),
    h("dl.about", tile(t("Laboratory"), laboratory), tile(t("Client"), client), tile(t("Approved tests"), counts.approved), tile(t("Outstanding"), counts.outstanding)),
    !laboratory && h("p.muted", t("Set the letterhead before tests are approved:"), " ", h("a", { href: "#/projects/0" }, t("Laboratory"))),
    account(next, true),
    h("footer", obstacle
      ? [h("p.muted", obstacle), !session.has_accounts && h("a.button", { href: "#/first-account" }, t("The first account"))]
      : button(last ? t("Issue again") : t("Issue the report"), () => issue(signal, project, next, last), { kind: "primary" })),
  );
}

async function issue(signal, { id }, { number, fingerprint }, last) {
  const title = last ? t("Issue again") : t("Issue the report");
  const begun = await ask({
    title,
    body: [
      h("p", t("You sign it as {name}, with today's date. Its files are kept as they are now written, in this language and these units.", { name: session.user.name })),
      last
        ? [h("p", t("It will replace report {number}.", { number: last.name })), comment(t("Say why the report is issued again."), true)]
        : labelled(t("Report number"), input("number", { value: number, maxlength: 40 })),
      h("label.all", h("input", { type: "checkbox", name: "brief" }), t("Brief certificates, without the readings")),
    ],
    confirm: title,
    action: (typed) => send("POST", `projects/${id}/issues`, { ...typed, brief: "brief" in typed, fingerprint, task: 1 }),
  });
  const issued = begun && (await finished(begun));
  if (!issued) return;
  toast(t("Report {number} was issued.", { number: issued.name }));
  if (issued.checks.length) panel(t("On the AGS file"), checkList(issued.checks));
  if (!signal.aborted) reload(); // another screen may be open by now
}
