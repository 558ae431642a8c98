// The frame of every report: one file that loads nothing, with a light and a dark theme.
import { createHash } from 'node:crypto';
import { Markup, markup } from './html.js';

const STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1b2330; --soft: #5a6577; --line: #e1e5eb; --accent: #0b7285; --tint: #e3f2f5; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11151c; --card: #1a202a; --ink: #e6eaf0; --soft: #9aa6b8; --line: #2c3543; --accent: #5bc8dc; --tint: #1b3640; }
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
summary .number { display: flex; align-items: center; justify-content: space-between; min-width: 118px; }
details ul { margin: 0 0 12px 20px; padding: 0; list-style: none; }
details li { padding: 4px 0 4px 12px; border-left: 2px solid var(--accent); overflow-wrap: anywhere; }
small { display: block; color: var(--soft); font-size: 12.5px; }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(270px, 1fr)); gap: 8px 24px; }
figure { margin: 0; max-width: 420px; }
figure h3 { margin-top: 8px; }
figure svg { width: 100%; height: auto; color: var(--soft); font-size: 12px; }
footer { margin-top: 18px; }
[hidden] { display: none; }
@media (max-width: 560px) {
  main { padding: 20px 10px; } section { padding: 16px 14px; } h1 { font-size: 24px; }
  .meter { display: none; } summary .number { min-width: 0; } th, td { padding: 6px; }
}
`;

/** Each search box filters the rows or facts of its section to those that hold every word typed. */
const SCRIPT = `
for (const box of document.querySelectorAll('input[type=search]')) {
  const section = box.closest('section');
  const items = [...section.querySelectorAll('tbody tr, details')].map((item) => [item, (item.querySelector('summary') ?? item).textContent.toLowerCase()]);
  box.addEventListener('input', () => {
    const words = box.value.toLowerCase().split(/\\s+/);
    for (const [item, text] of items) item.hidden = !words.every((word) => text.includes(word));
    section.querySelector('.nothing').hidden = items.some(([item]) => !item.hidden);
  });
}
`;

export function searchBox(label: string): Markup {
  return markup`<input type="search" placeholder="${label}" aria-label="${label}"><p class="nothing" hidden>Nothing here matches.</p>`;
}

export function tiles(figures: [value: string, label: string][]): Markup {
  return markup`<div class="tiles">${figures.map(([value, label]) => markup`<div class="tile"><b>${value}</b>${label}</div>`)}</div>`;
}

export function page(title: string, subtitle: string, body: Markup): string {
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${title} · Lacuna</title>
<style>${new Markup(STYLE)}</style>
</head>
<body><main>
<header><div class="brand">Lacuna report</div><h1>${title}</h1><p>${subtitle}</p></header>
${body}
</main><script>${new Markup(SCRIPT)}</script></body>
</html>
`.text;
}
