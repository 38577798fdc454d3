// Checks a JSON list of Kubernetes objects from standard input against the API's schemas, and prints
// a line for each fault.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

function modelOf({ apiVersion, kind }) {
  const operator = apiVersion.startsWith("monitoring.coreos.com/");
  const library = operator ? "@kubernetes-models/prometheus-operator" : "kubernetes-models";
  return require(`${library}/${apiVersion}/${kind}`)[kind];
}

// The schemas allow fields that they do not know, where kubectl refuses them. A validator reads every
// field that it knows, so this puts each field's path in `unread` until something reads it.
function watched(value, path, unread) {
  if (value === null || typeof value !== "object") return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, field] of Object.entries(value)) {
    const child = watched(field, `${path}/${key}`, unread);
    unread.add(`${path}/${key}`);
    Object.defineProperty(copy, key, {
      enumerable: true,
      get: () => (unread.delete(`${path}/${key}`), child),
    });
  }
  return copy;
}

for (const object of JSON.parse(readFileSync(0, "utf8"))) {
  const unread = new Set();
  try {
    modelOf(object).prototype.validate.call(watched(object, "", unread));
  } catch (error) {
    console.log(`${object.kind}: ${error.message.split("\n")[0]}`);
  }
  for (const path of unread) console.log(`${object.kind}: unknown field ${path}`);
}
