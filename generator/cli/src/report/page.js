"use strict";
// Symbols are numbered tokens first. A rule is its left side followed by its right side.
const data = JSON.parse(document.querySelector("script[type='application/json']").textContent);
const [main, search] = [document.querySelector("main"), document.querySelector("input")];
const CHARACTER = 7.9;
const NEIGHBOURS = 12;

// Strings become text nodes, so nothing in a grammar is ever read as markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child !== null && child !== undefined) node.append(child);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const range = (start, end) => Array.from({ length: Math.max(0, end - start) }, (_, index) => start + index);
const spaced = (nodes) => nodes.flatMap((node, index) => (index ? [" ", node] : [node]));
const link = (hash, text) => html("a", { href: `#${hash}` }, String(text));
const isToken = (symbol) => symbol < data.tokens;
const symbolLink = (symbol) => link(`${isToken(symbol) ? "token" : "rule"}/${symbol}`, data.names[symbol]);
const stateLink = (state, prefix = "") => link(`state/${state}`, prefix + state);
const tokenList = (list) => html("code", {}, data.lists[list].map((token) => data.names[token]).join(" "));
const nonterminals = range(data.tokens + 1, data.names.length);
const info = (symbol) => data.symbols[symbol - data.tokens];

function ruleWords(rule, dot, show) {
  const [left, ...right] = data.rules[rule];
  const words = right.map(show);
  if (dot !== undefined) words.splice(dot, 0, "•");
  return [show(left), ":", ...(words.length ? words : ["%empty"])];
}
const ruleText = (rule, dot) => ruleWords(rule, dot, (symbol) => data.names[symbol]).join(" ");
const ruleLine = (rule, dot) =>
  html("div", {}, html("code", {}, html("span", { class: "faint" }, `${rule}  `), spaced(ruleWords(rule, dot, symbolLink))));
const ruleLink = (rule, prefix) => html("a", { href: `#rule/${data.rules[rule][0]}`, title: ruleText(rule) }, prefix + rule);

function edges(state) {
  const flat = data.states[state].edges.flatMap((list) => data.lists[list]);
  return range(0, flat.length / 2).map((index) => [flat[index * 2], flat[index * 2 + 1]]);
}

// One page of `items`, with links to the others.
function paged(view, page, items, size, render) {
  const last = Math.max(0, Math.ceil(items.length / size) - 1);
  const at = Math.min(Math.max(0, page || 0), last);
  const pages = () =>
    last === 0 ? null : html("div", { class: "pages" },
      at > 0 ? [link(`${view}/0`, "« first"), link(`${view}/${at - 1}`, "‹ previous")] : null,
      html("span", { class: "faint" }, `page ${at + 1} of ${last + 1}`),
      at < last ? [link(`${view}/${at + 1}`, "next ›"), link(`${view}/${last}`, "last »")] : null);
  return [pages(), render(items.slice(at * size, (at + 1) * size)), pages()];
}

function table(headings, rows, style = "") {
  const row = ([first, ...rest]) => html("tr", {}, html("th", {}, first), rest.map((cell) => html("td", {}, cell)));
  const head = html("thead", {}, html("tr", {}, headings.map((heading) => html("th", {}, heading))));
  return html("div", { class: "scroll" }, html("table", { class: style }, head, html("tbody", {}, rows.map(row))));
}

// `rows` are pairs of a heading and a map from symbols to entries. Only the columns in use are shown.
function grid(corner, rows) {
  const columns = [...new Set(rows.flatMap(([, cells]) => [...cells.keys()]))].sort((left, right) => left - right);
  const cell = (entries) => entries && html("span", { class: entries.length > 1 ? "alarm" : "" }, entries.length > 1 ? "⚠ " : "", spaced(entries));
  return table([corner, ...columns.map(symbolLink)], rows.map(([heading, cells]) => [heading, ...columns.map((column) => cell(cells.get(column)))]), "grid");
}

function collect(entries) {
  const cells = new Map();
  for (const [symbol, entry] of entries) cells.set(symbol, [...(cells.get(symbol) ?? []), entry]);
  return cells;
}

function actions(state) {
  const { reduce, errors } = data.states[state];
  const reductions = reduce.flatMap(([rule, list]) =>
    data.lists[list].filter((token) => !errors.includes(token)).map((token) => [token, ruleLink(rule, "r")]));
  const moves = edges(state).map(([symbol, target]) => [symbol, stateLink(target, isToken(symbol) ? "s" : "")]);
  return collect([...moves, ...reductions, ...errors.map((token) => [token, "error"])]);
}

function box(x, y, text, style) {
  const width = text.length * CHARACTER + 14;
  return svg("g", { class: style }, svg("rect", { x: x - width / 2, y: y - 12, width, height: 24, rx: 5 }), svg("text", { x, y: y + 4 }, text));
}

// A node is its label and its children. Leaves lie side by side, and a parent is centred over its own.
function drawTree(root) {
  const [lines, boxes] = [[], []];
  const widthOf = (node) => (node.width ??= Math.max(node[0].length * CHARACTER + 24, node.slice(1).reduce((sum, child) => sum + widthOf(child), 0)));
  let height = 0;
  function place(node, left, y) {
    const [label, ...children] = node;
    const x = left + widthOf(node) / 2;
    let next = x - children.reduce((sum, child) => sum + widthOf(child), 0) / 2;
    for (const child of children) {
      const below = place(child, next, y + 46);
      if (child[0] !== "•") lines.push(svg("line", { x1: x, y1: y, x2: below, y2: y + 46 }));
      next += widthOf(child);
    }
    boxes.push(box(x, y, label, label === "•" ? "alarm" : children.length ? "" : "terminal"));
    height = Math.max(height, y + 16);
    return x;
  }
  place(root, 0, 16);
  return html("div", { class: "scroll" }, svg("svg", { width: widthOf(root), height }, lines, boxes));
}

function drawNeighbourhood(state, incoming, outgoing) {
  const columns = [incoming, outgoing].map((all) => all.slice(0, NEIGHBOURS));
  const gap = Math.max(...columns.flat().map(([symbol]) => data.names[symbol].length), 4) * CHARACTER + 150;
  const height = Math.max(...columns.map((column) => column.length + 1), 2) * 32;
  const [middle, centre] = [gap + 50, height / 2];
  const parts = columns.flatMap((column, side) => {
    const x = side ? middle + gap : middle - gap;
    const more = [incoming, outgoing][side].length - column.length;
    const neighbours = column.map(([symbol, other], index) => {
      const [y, bend, sign] = [centre + (index - (column.length - 1) / 2) * 30, side ? middle + 80 : middle - 80, side ? 1 : -1];
      const [tipX, tipY] = side ? [x - 42, y] : [middle - 42, centre];
      return [
        svg("path", { d: `M${middle + sign * 40},${centre} C${bend},${centre} ${bend - sign * 20},${y} ${bend + sign * 10},${y} H${x} M${tipX - 8},${tipY - 4} l8,4 l-8,4` }),
        svg("text", { class: "edge", x: (bend + x - sign * 40) / 2, y: y - 4 }, data.names[symbol]),
        svg("a", { href: `#state/${other}` }, box(x, y, `state ${other}`, isToken(symbol) ? "terminal" : "")),
      ];
    });
    return [neighbours, more ? svg("text", { x, y: height - 6 }, `+ ${more} more`) : null];
  });
  return html("div", { class: "scroll" }, svg("svg", { width: middle * 2, height }, parts, box(middle, centre, `state ${state}`, "current")));
}

function ruleSection(symbol) {
  const diagram = html("div", { class: "scroll" });
  // The one piece of markup in the data: the generator draws it, and escapes its text.
  diagram.innerHTML = info(symbol).diagram;
  const [, , width, height] = diagram.firstChild.getAttribute("viewBox").split(" ");
  fill(diagram.firstChild, { width, height }, []);
  return html("section", {}, html("h2", {}, symbolLink(symbol)), diagram);
}

function uses(symbol) {
  const rules = range(0, data.rules.length).filter((rule) => data.rules[rule].includes(symbol, 1));
  return [html("h3", {}, "Used in"), rules.map((rule) => ruleLine(rule))];
}

function conflictSection({ title, notes, sides, states, fix }) {
  const side = ({ deed, place, text, reading, tree }, index) =>
    html("div", {}, html("h3", {}, `(${index + 1}) ${deed}`), html("p", { class: "faint" }, html("code", {}, place)),
      html("p", {}, "Input: ", html("code", {}, text)), html("p", {}, "Read as: ", html("code", {}, reading)), drawTree(tree));
  const diffLine = (line) => html("div", { class: /^\+(?!\+\+ )/.test(line) ? "added" : /^-(?!-- )/.test(line) ? "removed" : "faint" }, line);
  return html("section", {}, html("h2", { class: "alarm" }, title), notes.map((note) => html("p", {}, note)),
    html("div", { class: "sides" }, sides.map(side)),
    states.length ? html("p", {}, "In state ", spaced(states.map((state) => stateLink(state)))) : null,
    fix && [html("h3", {}, `Fix: ${fix.title}`), html("pre", {}, fix.diff.trimEnd().split("\n").map(diffLine)), html("p", {}, fix.effect)]);
}

const stateTable = (states) => table(["State", "Items"], states.map((state) => [stateLink(state), data.states[state].items.map((item) => ruleLine(...item))]));

const views = {
  rules: (page) => paged("rules", page, nonterminals, 25, (symbols) => symbols.map(ruleSection)),
  rule: (symbol) => [
    ruleSection(symbol), info(symbol).rules.map((rule) => ruleLine(rule)),
    html("h3", {}, info(symbol).nullable ? "FIRST (it can be empty)" : "FIRST"), tokenList(info(symbol).first),
    html("h3", {}, "FOLLOW"), tokenList(info(symbol).follow), uses(symbol),
  ],
  token: (symbol) => [html("h2", {}, data.names[symbol]), uses(symbol)],
  sets: (page) => paged("sets", page, nonterminals, 100, (symbols) => table(["Symbol", "Nullable", "FIRST", "FOLLOW"],
    symbols.map((symbol) => [symbolLink(symbol), info(symbol).nullable ? "yes" : "", tokenList(info(symbol).first), tokenList(info(symbol).follow)]))),
  table(page) {
    const size = data.names.length > 300 ? 15 : 100;
    if (data.states) {
      const legend = html("p", { class: "faint" }, "s shifts and goes to a state, r reduces a rule, and a bare number is a goto.");
      return [legend, paged("table", page, range(0, data.states.length), size, (states) => grid("State", states.map((state) => [stateLink(state), actions(state)])))];
    }
    const cells = (branches) => collect(branches.flatMap(([rule, list]) => data.lists[list].map((token) => [token, rule === null ? "end" : ruleLink(rule, "rule ")])));
    return paged("table", page, data.choices, size, (choices) => grid("Symbol", choices.map(({ symbol, branches }) => [symbolLink(symbol), cells(branches)])));
  },
  states: (page) => paged("states", page, range(0, data.states.length), 100, stateTable),
  state(state) {
    const { items, reduce, errors, settled } = data.states[state];
    const [[rule, dot]] = items;
    const leadsHere = data.lists.map((list) => list.some((value, index) => index % 2 === 1 && value === state));
    const incoming = range(0, data.states.length).filter((other) => data.states[other].edges.some((list) => leadsHere[list]));
    const part = (title, content) => (content.length ? [html("h3", {}, title), content] : null);
    return [
      html("h2", {}, `State ${state}`), items.map((item) => ruleLine(...item)),
      drawNeighbourhood(state, incoming.map((other) => [data.rules[rule][dot], other]), edges(state)),
      part("Conflicts", data.conflicts.flatMap((conflict, index) => (conflict.states.includes(state) ? [html("p", {}, link(`conflict/${index}`, conflict.title))] : []))),
      part("Reductions", reduce.map(([reduced, list]) => [ruleLine(reduced), html("p", { class: "faint" }, "on ", tokenList(list))])),
      part("Errors by %nonassoc", spaced(errors.map(symbolLink))),
      part("Settled by precedence", settled.map((reason) => html("div", {}, html("code", {}, reason)))),
      part("Transitions", edges(state).map(([symbol, target]) => html("div", {}, html("code", {}, symbolLink(symbol), " → ", stateLink(target, "state "))))),
      part("Reached from", spaced(incoming.map((other) => stateLink(other)))),
    ];
  },
  conflicts: (page) => [
    data.conflicts.length ? paged("conflicts", page, data.conflicts, 10, (conflicts) => conflicts.map(conflictSection)) : html("p", {}, "There are no conflicts."),
    data.diagnostics ? html("pre", {}, data.diagnostics) : null,
  ],
  conflict: (index) => conflictSection(data.conflicts[index]),
  search(_, query) {
    const wanted = query.toLowerCase();
    const symbols = range(0, data.names.length).filter((symbol) => data.names[symbol].toLowerCase().includes(wanted));
    const matches = (state) => String(state) === wanted || data.states[state].items.some((item) => ruleText(...item).toLowerCase().includes(wanted));
    const states = range(0, data.states?.length ?? 0).filter(matches);
    return [
      html("h2", {}, `Symbols: ${symbols.length}`), html("p", {}, html("code", {}, spaced(symbols.slice(0, 300).map(symbolLink)))),
      data.states ? [html("h2", {}, `States: ${states.length}`), stateTable(states.slice(0, 100))] : null,
    ];
  },
};

function show() {
  const [view, ...rest] = location.hash.slice(1).split("/");
  const name = Object.hasOwn(views, view) ? view : "rules";
  const tabs = [["rules", "Rules"], ["sets", "Sets"], ["table", "Table"], data.states && ["states", "States"], ["conflicts", `Conflicts (${data.conflicts.length})`]];
  const tab = ([hash, title]) => html("a", { href: `#${hash}`, class: hash.startsWith(name) ? "current" : "" }, title);
  document.querySelector("nav").replaceChildren(...tabs.filter(Boolean).map(tab));
  try {
    main.replaceChildren(html("div", {}, views[name](Number(rest[0]), decodeURIComponent(rest.join("/")))));
  } catch {
    main.replaceChildren(html("p", { class: "alarm" }, "The grammar has nothing at this address."));
  }
  window.scrollTo(0, 0);
}

document.title = `${data.title} — Sarsen report`;
fill(document.querySelector("h1"), {}, [data.title, html("span", { class: "faint" }, ` ${data.algorithm}`)]);
search.addEventListener("input", () => {
  const hash = search.value ? `#search/${encodeURIComponent(search.value)}` : "#rules";
  if (location.hash.startsWith("#search")) location.replace(hash);
  else location.hash = hash;
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.focus();
});
document.querySelector("button").addEventListener("click", () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});
window.addEventListener("hashchange", show);
show();
