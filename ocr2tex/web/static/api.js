// Posts a file or a JSON value to a route, and throws the server's message if it refuses.
export async function send(route, content) {
  const isFile = content instanceof Blob;
  const response = await fetch(`api/${route}`, {
    method: "POST",
    headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? content : JSON.stringify(content),
  }).catch(() => {
    throw new Error("The server does not answer. Is ocr2tex serve still running?");
  });
  const pages = Number(response.headers.get("X-Pages"));
  if (!response.ok) throw Object.assign(new Error((await response.json()).error), { pages });
  return response;
}

export const post = async (route, content) => (await send(route, content)).json();

export const byId = (id) => document.getElementById(id);

export const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

export const percent = (share) => (share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);

export function download(content, name) {
  const href = URL.createObjectURL(content);
  make("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export function say(message, { bad = false } = {}) {
  byId("status").textContent = message;
  byId("status").classList.toggle("bad", bad);
}

export const complain = (error) => say(error.message, { bad: true });
