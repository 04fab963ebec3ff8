import { printable } from '../../machine/wording.js';

/** HTML or XML that is safe as it stands. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Spells out controls, and the lone surrogates and non-characters that XML 1.0 forbids too. */
export const legible = (text: string): string =>
  printable(text).replace(
    /[\p{Cs}\ufffe\uffff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16)}`,
  );

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return legible(String(content)).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** A template in which every value is text, unless it is markup already. Quote attributes with ". */
export function markup(template: TemplateStringsArray, ...values: readonly Content[]): Markup {
  const pieces = template.map((piece, n) => piece.replace(/\n\s+/g, '\n') + render(values[n]));
  return new Markup(pieces.join(''));
}

export const lines = (each: readonly Content[]): Markup => new Markup(each.map(render).join('\n'));
