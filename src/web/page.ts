// The frame of every report: one file that loads nothing, with a light and a dark theme.
import { createHash } from 'node:crypto';
import { Tiles } from './components.js';
import { drawn, Markup, markup } from './html.js';
import { STYLE } from './style.js';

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
  return drawn(Tiles({ figures }));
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
