// The parts of the page that never change: its title, the proved figures and the downloads.

import { bytesOf, data } from "./data.js";
import { byId, element, saveFile } from "./dom.js";

function downloadButton({ label, file, gzip }) {
  const onclick = async () => {
    const stream = new Blob([bytesOf(gzip)]).stream().pipeThrough(new DecompressionStream("gzip"));
    saveFile(file, await new Response(stream, { headers: { "Content-Type": "application/json" } }).blob());
  };
  return element("button", { type: "button", onclick }, `Download ${label.toLowerCase()}`);
}

export function showFacts() {
  document.title = data.title;
  byId("title").textContent = data.title;
  Object.assign(byId("headline"), { textContent: data.headline, className: data.feasible ? "" : "bad" });
  for (const [name, value, trust] of data.facts) {
    const cells = [element("th", { scope: "row" }, name), element("td", {}, value), element("td", {}, trust)];
    byId("facts").append(element("tr", {}, ...cells));
  }
  byId("downloads").append(...data.downloads.map(downloadButton));
}
