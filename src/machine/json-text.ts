/** What JSON.parse does not tell: where things are in the text, and that a key comes twice. */
import { InputError, type Place } from '../isa/input-error.js';
import type { JsonPath } from './json-field.js';
import { quote } from './wording.js';

const MAX_DEPTH = 64;
const SPACE = /[ \t\n\r]*/y;
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^(\/[/*]|#)/, 'JSON has no comments; use a "comment" field'],
  [/^['“”‘’]/, 'JSON takes plain double quotes'],
  [/^\\/, 'write a backslash twice, and save the file as UTF-8'],
  [/^0x/i, 'put hex numbers in quotes'],
];

function placeAt(text: string, offset: number): Place {
  let [line, start] = [1, 0];
  for (let end; (end = text.indexOf('\n', start)) >= 0 && end < offset; line++) start = end + 1;
  return { line, column: offset - start + 1 };
}

class Scanner {
  private at = 0;
  private readonly path: (string | number)[] = [];

  /** `visit` sees each member of an object, at its key, and each item of a list. */
  constructor(
    private readonly text: string,
    private readonly visit?: (path: JsonPath, offset: number) => void,
  ) {}

  scan(): void {
    this.value();
    if (this.peek() === '{') this.fail('a second value follows; a .jsonl file holds one a line');
    if (this.peek() !== '') this.unexpected('the end');
  }

  private fail(reason: string, offset = this.at): never {
    throw new InputError(reason, placeAt(this.text, offset));
  }

  private unexpected(wanted: string): never {
    const rest = this.text.slice(this.at, this.at + 20).split('\n')[0];
    if (this.at >= this.text.length) {
      this.fail(`the JSON is cut off: expected ${wanted}`, this.text.trimEnd().length);
    }
    const hint = HINTS.find(([pattern]) => pattern.test(rest))?.[1];
    this.fail(`not valid JSON: expected ${wanted} at ${quote(rest)}${hint ? `; ${hint}` : ''}`);
  }

  private take(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private peek(): string {
    this.take(SPACE);
    return this.text.charAt(this.at);
  }

  private value(): void {
    if (this.path.length > MAX_DEPTH) this.fail(`the JSON is nested over ${MAX_DEPTH} deep`);
    const first = this.peek();
    if (first === '{') {
      const keys = new Set<string>();
      this.members('}', () => this.key(keys));
    } else if (first === '[') this.members(']', (index) => index);
    else if (first === '"') this.string();
    else if (!this.take(LITERAL)) this.unexpected('a value');
  }

  private string(): void {
    this.at++;
    do this.take(PLAIN_TEXT);
    while (this.take(ESCAPE));
    if (this.text[this.at] !== '"') this.unexpected('a closing quote');
    this.at++;
  }

  private key(seen: Set<string>): string {
    const start = this.at;
    if (this.text[start] !== '"') this.unexpected('a field name in double quotes');
    this.string();
    const key = JSON.parse(this.text.slice(start, this.at)) as string;
    if (seen.has(key)) this.fail(`${quote(key)} is given twice; keep one`, start);
    seen.add(key);
    if (this.peek() !== ':') this.unexpected('a colon');
    this.at++;
    return key;
  }

  private members(close: string, readStep: (index: number) => string | number): void {
    this.at++;
    for (let index = 0; this.peek() !== close; index++) {
      if (index > 0) this.comma(close);
      const start = this.at;
      this.path.push(readStep(index));
      this.visit?.(this.path, start);
      this.value();
      this.path.pop();
    }
    this.at++;
  }

  private comma(close: string): void {
    if (this.peek() !== ',') this.unexpected(`a comma or ${close}`);
    const comma = this.at++;
    if (this.peek() === close) this.fail(`not valid JSON: remove the comma before ${close}`, comma);
  }
}

/** Throws an InputError, with line and column, for bad syntax or a repeated key. */
export function parseJson(text: string): unknown {
  new Scanner(text).scan();
  return JSON.parse(text);
}

/** The line, in valid JSON, of what `path` leads to, or of as much of the path as exists. */
export function lineOfPath(text: string, path: JsonPath): number {
  let found = text.search(/\S/);
  new Scanner(text, (here, offset) => {
    if (here.every((step, depth) => step === path[depth])) found = offset;
  }).scan();
  return placeAt(text, found).line ?? 1;
}
