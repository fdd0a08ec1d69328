// Posts a file or a JSON value to a route, and throws the server's message if it refuses.
export async function post(route, content) {
  const isFile = content instanceof Blob;
  const response = await fetch(`api/${route}`, {
    method: "POST",
    headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? content : JSON.stringify(content),
  }).catch(() => {
    throw new Error("The server does not answer. Is ocr2tex serve still running?");
  });
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

export const byId = (id) => document.getElementById(id);

export function say(message, { bad = false } = {}) {
  byId("status").textContent = message;
  byId("status").classList.toggle("bad", bad);
}

export const complain = (error) => say(error.message, { bad: true });
