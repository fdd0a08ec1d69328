// Builds the server's tree of MathML. Text goes in as text, and no other element is ever made.
const NAMESPACE = "http://www.w3.org/1998/Math/MathML";
const KNOWN = new Set(
  ("math mrow mi mn mo mtext mspace mfrac msqrt mroot msub msup msubsup munder mover munderover " +
    "mtable mtr mtd mstyle mpadded mphantom").split(" "),
);

export function mathOf([name, attributes, children]) {
  const element = document.createElementNS(NAMESPACE, KNOWN.has(name) ? name : "mrow");
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children.map((child) => (typeof child === "string" ? child : mathOf(child))));
  return element;
}
