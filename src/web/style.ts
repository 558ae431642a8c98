// The look of the reports and of the review page, in a light and a dark theme.

export const STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1b2330; --soft: #5a6577; --line: #e1e5eb; --accent: #0b7285; --tint: #e3f2f5; --yes: #1b7a43; --no: #b42335; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11151c; --card: #1a202a; --ink: #e6eaf0; --soft: #9aa6b8; --line: #2c3543; --accent: #5bc8dc; --tint: #1b3640; --yes: #63d190; --no: #ff8d98; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1080px; margin: auto; padding: 32px 20px 56px; }
h1 { margin: 2px 0; font-size: 30px; line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 0 0 4px; font-size: 19px; }
h3 { margin: 22px 0 4px; font-size: 15px; }
p { margin: 0 0 12px; color: var(--soft); max-width: 78ch; }
.brand { color: var(--accent); font-weight: 700; letter-spacing: .08em; text-transform: uppercase; font-size: 12px; }
section, .tile { background: var(--card); border: 1px solid var(--line); border-radius: 12px; }
section { margin-top: 16px; padding: 22px; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin-top: 18px; }
.tile { padding: 14px 18px; color: var(--soft); font-size: 13px; }
.tile b { display: block; font-size: 27px; color: var(--ink); }
.scroll { overflow: auto; max-height: 470px; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 7px 10px; border-bottom: 1px solid var(--line); }
th { position: sticky; top: 0; background: var(--card); color: var(--soft); font-size: 12px; font-weight: 600; }
.text { text-align: left; overflow-wrap: anywhere; }
.text:first-child { padding-left: 0; min-width: 130px; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.meter { display: inline-block; width: 64px; height: 6px; margin-right: 8px; border-radius: 3px; background: var(--line); vertical-align: middle; overflow: hidden; }
.meter i { display: block; height: 100%; background: var(--accent); }
code { font: 12.5px/1.5 ui-monospace, monospace; overflow-wrap: anywhere; }
td code { display: block; min-width: 210px; }
input { width: 100%; margin: 2px 0 8px; padding: 8px 12px; border: 1px solid var(--line); border-radius: 8px; background: var(--page); color: inherit; font: inherit; }
details { border-bottom: 1px solid var(--line); }
summary { display: flex; gap: 10px; align-items: baseline; padding: 8px 6px 8px 0; cursor: pointer; list-style: none; }
summary::before { content: '›'; flex: 0 0 10px; color: var(--soft); text-align: center; }
details[open] summary::before { rotate: 90deg; }
summary:hover .fact { color: var(--accent); }
.fact { flex: 1; min-width: 0; overflow-wrap: anywhere; }
.relation { padding: 1px 7px; margin: 0 2px; border-radius: 6px; background: var(--tint); color: var(--accent); font-size: 13px; }
.chance { display: flex; align-items: center; justify-content: space-between; min-width: 118px; }
.reasons { margin: 0 0 12px 20px; padding: 0; list-style: none; }
.reasons li { padding: 4px 0 4px 12px; border-left: 2px solid var(--accent); overflow-wrap: anywhere; }
small { display: block; color: var(--soft); font-size: 12.5px; }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(270px, 1fr)); gap: 8px 24px; }
figure { margin: 0; max-width: 420px; }
figure h3 { margin-top: 8px; }
figure svg { width: 100%; height: auto; color: var(--soft); font-size: 12px; }
footer { margin-top: 18px; }
[hidden] { display: none; }
@media (max-width: 560px) {
  main { padding: 20px 10px; } section { padding: 16px 14px; } h1 { font-size: 24px; }
  .meter { display: none; } .chance { min-width: 0; } th, td { padding: 6px; }
}
`;

export const REVIEW_STYLE = `
main { overflow-wrap: anywhere; max-width: 1400px; padding: 14px 20px 80px; }
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 14px; }
header h1 { font-size: 21px; }
header p { margin: 0 0 0 auto; }
header p b { color: var(--ink); }
nav { display: flex; flex-wrap: wrap; gap: 0 4px; margin-top: 6px; border-bottom: 1px solid var(--line); }
a { color: var(--accent); text-decoration: none; }
nav a { padding: 8px 12px; color: var(--soft); border-bottom: 2px solid transparent; }
nav a[aria-current] { color: var(--ink); border-color: var(--accent); font-weight: 600; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
button, select { font: inherit; font-size: 13px; color: inherit; background: var(--card); border: 1px solid var(--line); border-radius: 8px; padding: 4px 11px; cursor: pointer; }
button:hover { border-color: var(--soft); }
button:disabled { opacity: .45; cursor: default; }
.accept { color: var(--yes); } .reject { color: var(--no); }
.accept[aria-pressed=true] { background: var(--yes); color: var(--card); } .reject[aria-pressed=true] { background: var(--no); color: var(--card); }
section { padding: 16px 18px; min-width: 0; }
section h2 { font-size: 17px; overflow-wrap: anywhere; }
h3 { margin-top: 16px; }
.split { display: grid; grid-template-columns: minmax(260px, 1fr) 2.2fr; gap: 16px; align-items: start; }
.side { position: sticky; top: 8px; max-height: calc(100vh - 130px); overflow: auto; }
.choice { color: inherit; display: block; width: 100%; text-align: left; border: 0; border-bottom: 1px solid var(--line); border-radius: 0; padding: 9px 8px; font-size: 13.5px; overflow-wrap: anywhere; }
.choice[aria-current=true], .row.current { background: color-mix(in srgb, var(--tint) 55%, var(--card)); box-shadow: inset 3px 0 var(--accent); }
.choice small, .bar { display: flex; flex-wrap: wrap; gap: 6px 8px; align-items: center; }
.choice small { justify-content: space-between; }
.choice .chance { min-width: 0; }
.bar { margin: 10px 0; }
.bar input { flex: 1; width: auto; min-width: 120px; margin: 0; padding: 5px 10px; }
.row { border-bottom: 1px solid var(--line); padding: 6px 8px; scroll-margin: 90px; }
.line { display: flex; flex-wrap: wrap; gap: 4px 10px; align-items: center; }
.line > .fact, .line > .grow { flex: 1 1 240px; min-width: 0; }
.row[data-verdict=reject] > .line > .fact { text-decoration: line-through; color: var(--soft); }
.row[data-verdict=accept] > .line > .fact { color: var(--yes); }
.line input.weight { width: 90px; margin: 0; padding: 3px 8px; } .line input[type=checkbox] { width: auto; margin: 0; }
.rows { margin: 8px 0 0; padding: 0; list-style: none; }
.buttons, .hints { display: flex; flex-wrap: wrap; gap: 2px 6px; } .hints { gap: 2px 12px; }
.detail { padding: 6px 0 0; font-size: 14px; } .why { margin-bottom: 8px; color: var(--ink); }
.records { margin: 4px 0; font-size: 13px; } .records th, .records td { padding: 5px 8px; text-align: left; vertical-align: top; }
.records th { position: static; background: none; } .records .number { text-align: right; }
.records thead th { white-space: nowrap; } .pair thead th { white-space: normal; } .line .relation { display: inline-block; max-width: 100%; white-space: normal; }
.scroll .records td:first-child { min-width: 190px; }
.scroll .records td, .scroll .records th { min-width: 110px; } .records .own { font-weight: 600; } .basis { background: var(--tint); }
.pair { table-layout: fixed; } .pair th:first-child { width: 22%; }
del { color: var(--no); } ins { color: var(--yes); text-decoration: none; font-weight: 700; }
mark { background: color-mix(in srgb, #f2b705 35%, var(--card)); color: var(--ink); border-radius: 3px; }
.primary, button.primary { padding: 5px 14px; border-radius: 8px; background: var(--accent); border-color: var(--accent); color: var(--card); font-weight: 600; }
.tile strong { color: var(--ink); font-size: 15px; } .step { margin: 16px 0 0; max-width: none; }
.side select { width: 100%; margin-bottom: 6px; } select { max-width: 100%; }
dialog { max-width: min(520px, 94vw); border: 1px solid var(--line); border-radius: 12px; background: var(--card); color: var(--ink); } dialog p { color: var(--ink); } dialog::backdrop { background: #0008; }
.detail .reasons { margin-left: 0; }
.drawing { width: 100%; max-width: 520px; font-size: 12px; }
.drawing path { fill: none; stroke: var(--soft); stroke-width: 1.3; } .drawing marker path { fill: var(--soft); stroke: none; }
.drawing rect { fill: var(--card); stroke: var(--line); } .drawing .end rect { stroke: var(--accent); }
.drawing text { fill: var(--ink); text-anchor: middle; dominant-baseline: central; }
.drawing .edge text { fill: var(--soft); font-size: 11px; paint-order: stroke; stroke: var(--card); stroke-width: 4; }
.drawing .new path { stroke: var(--accent); stroke-dasharray: 5 4; stroke-width: 2; } .drawing .new text { fill: var(--accent); font-weight: 600; }
dl { margin: 6px 0; } dl div { display: grid; grid-template-columns: min(30%, 180px) 1fr; gap: 16px; } dt { color: var(--soft); } dd { margin: 0; }
kbd { padding: 0 5px; border: 1px solid var(--line); border-radius: 4px; font: 12px ui-monospace, monospace; }
progress { width: 100%; accent-color: var(--accent); }
.toast { position: fixed; left: 50%; bottom: 14px; translate: -50%; width: max-content; max-width: 94vw; padding: 8px 16px; border-radius: 10px; background: var(--ink); color: var(--page); overflow-wrap: anywhere; }
.toast button { margin-left: 12px; color: var(--ink); } .toast.failed { background: var(--no); }
.toast:empty { display: none; }
@media (max-width: 820px) { main { padding: 10px 8px 80px; } .split { display: block; } .side { position: static; max-height: 34vh; } header p { margin: 0; width: 100%; } nav a { padding: 8px 5px; font-size: 13px; } section { padding: 12px; } }
`;
