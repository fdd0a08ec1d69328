// Saves the notebook as one file, and its checked lines as a folder to train on.
import { byId, complain, download, say, send } from "./api.js";
import { cutOut, turnsOf, widened } from "./ink.js";
import { pages, pictureOf, shownEdits } from "./pages.js";

// Alternatives are most of a result, and a long notebook must fit one request.
const lean = (result) => JSON.parse(JSON.stringify(result, (key, value) => (key === "alternatives" ? [] : value)));
const failed = (error) => ({ format_version: 1, lines: [], error });

async function fetchFile(route, content) {
  const response = await send(route, content);
  download(await response.blob(), /filename="(.*)"/.exec(response.headers.get("Content-Disposition"))[1]);
}

byId("save").addEventListener("click", async () => {
  const waiting = pages.filter(({ result, error }) => !result && !error).length;
  if (waiting) return say(`${waiting} of the pages are still being read. Save again when they have arrived.`);
  const all = pages.map((page) => ({ result: page.result ? lean(page.result) : failed(page.error), edits: shownEdits(page) }));
  await fetchFile(`save?suffix=${byId("suffix").value}`, { pages: all }).then(() => say("Saved."), complain);
});

const overlaps = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const holds = (a, b) => a[0] <= b[0] && a[1] <= b[1] && b[2] <= a[2] && b[3] <= a[3];

async function checkedLines(page) {
  const checked = page.edits.filter(({ checked, markdown }) => checked && markdown.trim() && !markdown.trim().includes("\n"));
  const image = checked.length && (await pictureOf(page));
  const boxes = (page.result?.lines ?? []).flatMap(({ symbols }) => symbols.map(({ box }) => box));
  return checked.map(({ box, markdown }) => {
    const own = boxes.filter((other) => holds(box, other));
    const others = boxes.filter((other) => !own.some((mine) => overlaps(mine, other)));
    return { markdown: markdown.trim().replace(/^(#+|[-*+]) +/, "").replaceAll("$$", "$"), picture: cutOut(image, widened(box, 0.15), turnsOf(page), others) };
  });
}

byId("export").addEventListener("click", async () => {
  try {
    const lines = (await Promise.all(pages.map(checkedLines))).flat();
    if (!lines.length) return say("No line is checked yet. Open a line, correct it if need be, and press Enter.");
    await fetchFile("lines", { lines });
    say(`${lines.length} lines saved. Unpack them, then run: ocr2tex finetune my-lines --out my-model`);
  } catch (error) {
    complain(error);
  }
});
