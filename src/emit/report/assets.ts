import { verdictColors } from "./drawing.js";

export const styles = `
:root { --always: ${verdictColors.always}; --conditional: ${verdictColors.conditional}; --never: ${verdictColors.never};
  --tools: 46px; --muted: #59636e; --rule: #d8dde3; --accent: #2456a6; --mono: ui-monospace, Menlo, Consolas, monospace; }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { scroll-padding-top: calc(var(--tools) + 8px); }
body { margin: 0; padding: 0 32px 48px; font: 15px/1.45 system-ui, sans-serif; color: #1f2328; background: #fff; }
body:has(#detail:not([hidden])) { padding-bottom: 45vh; }
#tools { position: sticky; top: 0; left: 0; z-index: 3; display: flex; gap: 20px; align-items: center; height: var(--tools);
  border-bottom: 1px solid var(--rule); background: #fff; color: var(--muted); font-size: 13px; white-space: nowrap; overflow-x: auto; }
#tools :is(input, select) { max-width: 40vw; height: 28px; margin-left: 6px; padding: 0 6px; border: 1px solid #8a939e; border-radius: 4px;
  background: #fff; color: #1f2328; font: inherit; }
h1 { margin: 16px 0 0; font-size: 24px; overflow-wrap: anywhere; }
h2 { margin: 28px 0 4px; padding-top: 14px; border-top: 1px solid var(--rule); font-size: 18px; }
code, pre, figcaption { font-family: var(--mono); }
nav { display: flex; flex-wrap: wrap; gap: 4px 20px; }
nav a { color: var(--accent); }
.caveat { padding: 8px 12px; border-left: 4px solid var(--conditional); background: #fff6e3; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 20px; margin: 4px 0 12px; color: var(--muted); font-size: 13px; }
.legend i { display: inline-block; margin-right: 6px; vertical-align: middle; font-style: normal; }
.line { width: 26px; border-top: 2px solid; }
.line.always { color: var(--always); } .line.conditional { color: var(--conditional); } .line.never { color: var(--never); }
.line.dashed { border-top-style: dashed; }
.box { width: 24px; height: 14px; border: 1px dashed #8a939e; border-radius: 4px; background: #f6f7f9; }
.sign { width: 20px; height: 20px; border: 1px solid var(--rule); text-align: center; line-height: 18px; }
.drawing { overflow-x: auto; }
.drawing svg { display: block; max-width: 100%; height: auto; }
figure { display: inline-block; max-width: 100%; margin: 0 24px 16px 0; vertical-align: top; }
figcaption { font-weight: 600; }
table { border-collapse: separate; border-spacing: 0; font-size: 13px; }
th { padding: 0 12px 0 0; text-align: left; white-space: nowrap; font-weight: 400; background: #fff; }
thead th { position: sticky; top: var(--tools); z-index: 2; padding-bottom: 6px; vertical-align: bottom; font-weight: 600;
  border-bottom: 1px solid #8a939e; }
th.client { padding: 0 0 6px; font-weight: 400; }
th.client span { display: block; width: 30px; line-height: 30px; writing-mode: vertical-rl; rotate: 180deg; }
th[scope="rowgroup"] { padding-top: 4px; vertical-align: top; font-weight: 600; }
th[scope="row"] { position: sticky; left: 0; z-index: 1; }
th.opaque, th.any { color: var(--muted); } th.any { font-style: italic; }
tbody tr:last-child > *, tr.last > *, th[scope="rowgroup"] { border-bottom: 1px solid var(--rule); }
tr:hover th[scope="row"] { color: var(--accent); }
td { padding: 0; border-left: 1px solid #eceff2; }
td a { display: block; min-width: 29px; line-height: 26px; text-align: center; text-decoration: none; color: inherit; }
td a:hover, td a:focus-visible, td a.chosen { outline: 2px solid var(--accent); outline-offset: -2px; }
td.always, .sign.always { background-color: #d3f0de; color: #11603a; }
td.conditional, .sign.conditional { background-color: #ffe6b0; color: #7a4800; font-weight: 700; }
td.never, .sign.never { color: #8a939e; }
th.picked { color: var(--accent); font-weight: 700; } td.never.picked { background-color: #eef3fb; }
.dim { opacity: 0.18; }
.unmatched > :not(h2) { display: none; } .unmatched::after { content: "Nothing here matches."; color: var(--muted); }
.channel { box-shadow: inset 3px 0 #4a6ea9; }
.unanswered { background-image: linear-gradient(225deg, var(--never) 7px, transparent 7px); }
article { margin: 6px 0; padding: 5px 10px; border-left: 3px solid var(--rule); background: #f8f9fb; font-size: 13px; }
article:target { border-color: var(--accent); }
article p { display: flex; flex-wrap: wrap; gap: 0 16px; justify-content: space-between; margin: 0; overflow-wrap: anywhere; }
article code { font-weight: 600; } article small { color: var(--muted); font-size: inherit; }
.verdict { display: inline-block; width: 9ch; } article.proved { border-color: var(--always); } .proved .verdict { color: var(--always); }
article.violated { border-color: var(--never); } .violated .verdict { color: var(--never); }
article.unknown { border-color: var(--conditional); } .unknown .verdict { color: var(--conditional); }
article pre { margin: 0 0 0 16px; white-space: pre-wrap; overflow-wrap: anywhere; }
#detail { position: fixed; inset: auto 0 0; z-index: 3; max-height: 42vh; overflow: auto; padding: 12px 32px;
  border-top: 2px solid var(--accent); background: #fff; box-shadow: 0 -4px 16px #0002; }
#detail button { float: right; border: 0; background: none; font-size: 22px; line-height: 1; cursor: pointer; }
#detail h3 { margin: 0; font-size: 15px; overflow-wrap: anywhere; } #detail h4 { margin: 8px 0 0; font-size: 14px; }
#detail h4.always { color: var(--always); } #detail h4.conditional { color: var(--conditional); }
#detail h4.never { color: var(--never); }
@media (max-width: 700px) { body, #detail { padding-inline: 12px; } .scroll { overflow-x: auto; }
  th[scope="row"], thead th { position: static; } }
@media print { nav, #tools, #detail { display: none; } .drawing svg { min-width: 0 !important; } }
`;
