// The page's script. It copies elements and sets `textContent`, so no text is ever parsed again.

/** Shows the rules of the chosen cell. */
const cells = `
const panel = document.getElementById("detail");
let chosen;
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}
function choose(link) {
  chosen?.classList.remove("chosen");
  chosen = link;
  panel.hidden = !link;
  if (!link) return;
  link.classList.add("chosen");
  const row = link.closest("tr");
  const column = [...row.querySelectorAll("td")].indexOf(link.parentElement);
  const client = row.closest("table").querySelectorAll("th.client")[column]?.textContent;
  const content = panel.lastElementChild;
  content.replaceChildren(element("h3", (client ? client + " → " : "") + row.dataset.name));
  for (const [kind, verdict, bindings] of detailOf(link.dataset.detail)) {
    content.append(element("h4", kind + ": " + words[verdict] + (bindings.length ? "" : ", as no binding matches"), verdict));
    for (const index of bindings) {
      const copy = content.appendChild(document.getElementById("b" + index).cloneNode(true));
      copy.removeAttribute("id");
      copy.hidden = false;
    }
  }
  panel.scrollTop = 0;
  const covered = link.getBoundingClientRect().bottom - panel.getBoundingClientRect().top;
  if (covered > 0) scrollBy(0, covered + 16);
}
addEventListener("click", (event) => {
  const link = event.target.closest("a[data-detail]");
  if (link) event.preventDefault();
  if (link || event.target.closest("#detail button")) choose(link);
});
addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
`;

/** Hides what lacks a word of the search, or has nothing to do with the chosen class. A row that stays keeps its bindings. */
const filters = `
function filterRows(table, name, fits, concerning) {
  const column = [...table.querySelectorAll("th.client")].findIndex((head) => head.textContent === name);
  table.querySelectorAll("th.client").forEach((head, at) => head.classList.toggle("picked", at === column));
  for (const body of table.tBodies) {
    for (const row of body.rows) {
      const own = [...row.querySelectorAll("td")];
      own.forEach((cell, at) => cell.classList.toggle("picked", at === column));
      const isServer = row.dataset.server === name;
      row.hidden = !fits(row.dataset.name) || !(!name || isServer || (column >= 0 && !own[column].matches(".never:not(.channel)")));
      for (const cell of !name || isServer ? own : column < 0 ? [] : [own[column]]) {
        const id = cell.firstChild.dataset.detail;
        concerning.set(id, concerning.get(id) || !row.hidden);
      }
    }
    const shown = [...body.rows].filter((row) => !row.hidden);
    const head = body.querySelector('th[scope="rowgroup"]');
    if (head && shown.length) shown[0].prepend(Object.assign(head, { rowSpan: shown.length }));
    for (const row of body.rows) row.classList.toggle("last", row === shown.at(-1));
  }
}
function filterGraph(name, fits) {
  const nodes = all("#graph .node");
  const nameOf = (node) => node.querySelector("text").textContent;
  const servers = new Set(all("#calls tr[data-name]").filter((row) => fits(row.dataset.name)).map((row) => row.dataset.server));
  const hits = nodes.filter((node) => fits(node.textContent) || servers.has(nameOf(node))).map((node) => node.dataset.ids);
  const own = nodes.find((node) => nameOf(node) === name)?.dataset.ids;
  const lit = new Set(name ? [own] : hits);
  for (const edge of all("#graph .edge")) {
    const ends = edge.dataset.ids.split(" ");
    const isLit = (!name || ends.includes(own)) && ends.some((id) => hits.includes(id));
    edge.classList.toggle("dim", !isLit);
    if (isLit) ends.forEach((id) => lit.add(id));
  }
  for (const node of nodes) node.classList.toggle("dim", !lit.has(node.dataset.ids));
}
function filter() {
  const wanted = search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const fits = (text) => wanted.every((word) => text.toLowerCase().includes(word));
  const name = classes.value;
  const concerning = new Map();
  for (const table of all("table")) filterRows(table, name, fits, concerning);
  const bindingsOf = (ids) => new Set(ids.flatMap((id) => detailOf(id).flatMap((it) => it[2])));
  const ofClass = bindingsOf([...concerning.keys()]);
  const ofRows = bindingsOf([...concerning.keys()].filter((id) => concerning.get(id)));
  const isShown = (it, indexes) =>
    indexes.some((index) => ofRows.has(index)) || (fits(it.textContent) && (!name || indexes.some((index) => ofClass.has(index))));
  const articles = all("#bindings article");
  articles.forEach((it, index) => (it.hidden = !isShown(it, [index])));
  for (const it of all("figure")) it.hidden = !isShown(it, JSON.parse(it.dataset.bindings));
  for (const it of all("#goals article")) it.hidden = !fits(it.textContent);
  filterGraph(name, fits);
  const items = "tbody tr, article, figure";
  for (const section of all("section"))
    section.classList.toggle("unmatched", !!section.querySelector(items) && !section.querySelector(":is(" + items + "):not([hidden])"));
  const count = (some, noun) => some.filter((it) => !it.hidden).length + " of " + some.length + " " + noun;
  document.getElementById("count").textContent =
    name || wanted.length ? count(all("#calls tbody tr"), "methods") + ", " + count(articles, "bindings") : "";
}
`;

/** Only one solution is in the document at a time, so that its ids are the only ones. */
const solutions = `
const [search, classes, chooser] = ["search", "class", "solution"].map((id) => document.getElementById(id));
const all = (selector) => [...document.querySelector("main").querySelectorAll(selector)];
const pages = [document.querySelector("main"), ...[...document.querySelectorAll("template")].map((it) => it.content.firstElementChild)];
const detailOf = (id) => details[chooser?.selectedIndex ?? 0][id];
function show() {
  choose(null);
  const page = pages[chooser?.selectedIndex ?? 0];
  if (page !== document.querySelector("main")) document.querySelector("main").replaceWith(page);
  document.title = page.querySelector("h1").textContent;
  const [before, names] = [classes.value, all("#starts th.client").map((it) => it.textContent)];
  classes.replaceChildren(new Option("all", ""), ...names.map((it) => new Option(it, it)));
  classes.value = names.includes(before) ? before : "";
  filter();
}
search.addEventListener("input", filter);
classes.addEventListener("change", filter);
chooser?.addEventListener("change", show);
addEventListener("pageshow", show);
document.getElementById("tools").hidden = false;
show();
`;

export const script = cells + filters + solutions;
