// Keeps the notebook in the browser. Files and results are large, and go to IndexedDB. The pages
// with their corrections go to local storage, where a write is finished before a reload can come.
const FORMAT_VERSION = 1;
const PREFIX = `ocr2tex.notebook.${FORMAT_VERSION}.`;

export const loadNow = (key) => JSON.parse(localStorage.getItem(PREFIX + key));
export const keepNow = async (key, value) => localStorage.setItem(PREFIX + key, JSON.stringify(value));

// Two tabs would write over each other, so one that is behind loads again when it is looked at.
addEventListener("storage", ({ key }) => {
  if (key?.startsWith(PREFIX)) addEventListener("focus", () => location.reload());
});

const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

const database = (async () => {
  const request = indexedDB.open("ocr2tex.notebook", FORMAT_VERSION);
  request.onupgradeneeded = () => request.result.createObjectStore("items");
  return done(request);
})();

const items = async (mode) => (await database).transaction("items", mode).objectStore("items");

export const load = async (key) => done((await items("readonly")).get(key));
export const keep = async (key, value) => done((await items("readwrite")).put(value, key));

// Removed pages stay until the next visit, so that removing can be undone.
export async function dropAllBut(keys) {
  for (const key of Object.keys(localStorage)) {
    if (key.startsWith(PREFIX) && !keys.has(key.slice(PREFIX.length))) localStorage.removeItem(key);
  }
  const store = await items("readwrite");
  for (const key of await done(store.getAllKeys())) if (!keys.has(key)) store.delete(key);
}
