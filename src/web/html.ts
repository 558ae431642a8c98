import type { VNode } from 'preact';
import { render as renderComponent } from 'preact-render-to-string';
import { Meter } from './components.js';

/** Text that is already markup. Anything else that enters a template is escaped, so users' text stays text. */
export class Markup {
  constructor(readonly text: string) {}
}

type Piece = Markup | string | number | false | undefined | Piece[];

function render(piece: Piece): string {
  if (piece instanceof Markup) return piece.text;
  if (Array.isArray(piece)) return piece.map(render).join('');
  if (piece === false || piece === undefined) return '';
  return String(piece).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function markup(literals: TemplateStringsArray, ...pieces: Piece[]): Markup {
  return new Markup(literals.map((literal, i) => literal + render(pieces[i])).join(''));
}

/** The first `textColumns` columns are text, and the rest numbers. */
export function table(header: string[], rows: Piece[][], textColumns = 1): Markup {
  const kind = (column: number): string => (column < textColumns ? 'text' : 'number');
  return markup`<div class="scroll" tabindex="0"><table>
<thead><tr>${header.map((cell, i) => markup`<th class="${kind(i)}">${cell}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${row.map((cell, i) => markup`<td class="${kind(i)}">${cell}</td>`)}</tr>\n`)}</tbody>
</table></div>`;
}

/** One of the components that the review page has too. */
export function drawn(node: VNode): Markup {
  return new Markup(renderComponent(node));
}

/** A bar that is filled to a share of its length. */
export function meter(share: number): Markup {
  return drawn(Meter({ share }));
}
