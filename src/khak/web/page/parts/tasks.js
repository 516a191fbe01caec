// Work that takes the server a while. Its progress stays in view, whatever screen is open.

import { get, saveFile, send } from "./api.js";
import { button, fill, h } from "./dom.js";
import { t } from "./session.js";

const MOST_MISSED = 10; // requests in a row that the server does not answer
const PAUSE = 3000; // ms after one

/** Gives the answer of a request that was sent with `task: 1`, or null if it was cancelled. */
export async function finished(answer) {
  if (!answer.task) return answer;
  const path = `tasks/${answer.task}`;
  const [words, bar] = [h("span"), h("progress", { "aria-label": t("Writing the report") })];
  function cancel() {
    stop.disabled = true;
    send("DELETE", path).catch(() => (stop.disabled = false));
  }
  const stop = button(t("Cancel"), cancel);
  // A screen reader is not to read out every step.
  const element = h(".toast.task", { "aria-live": "off" }, words, bar, stop);
  document.getElementById("toasts").append(element);
  try {
    while (answer.task) {
      show(answer, words, bar);
      answer = await next(path);
    }
    return answer;
  } catch (failure) {
    if (failure.id === "cancelled") return null;
    throw failure;
  } finally {
    element.remove();
  }
}

function show({ done, count }, words, bar) {
  const isCounting = done < count;
  fill(words, isCounting ? t("Test {number} of {count}", { number: done + 1, count }) : t("Writing the report"));
  if (isCounting) bar.value = done / count;
  else bar.removeAttribute("value");
}

/** Minutes of work are not given up for a short break in the network. */
async function next(path) {
  for (let missed = 1; ; missed++) {
    try {
      return await get(path);
    } catch (failure) {
      if (failure.status || missed === MOST_MISSED) throw failure;
      await new Promise((resolve) => setTimeout(resolve, PAUSE));
    }
  }
}

export async function downloadSlowly(path, query) {
  const file = await finished(await get(path, { ...query, task: 1 }));
  if (file) saveFile(file);
}
