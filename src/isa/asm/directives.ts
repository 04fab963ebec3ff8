import { isRegister } from './shape.js';
import type { Symbols } from './symbols.js';
import { errorAt, excerpt, type Token } from './tokens.js';

/** Directives that say nothing about what the code computes. Alignment adds no nop here. */
const HARMLESS =
  /^\.(?:globa?l|local|weak|hidden|internal|protected|extern|type|size|file|loc|ident|attribute|addrsig(?:_sym)?|cfi_\w+|(?:p2|b|f)?align[wl]?|l?comm|common|end|print|warning|title|sbttl|(?:no)?list)$/;
const DATA =
  /^\.(?:[248]?byte|half|hword|short|word|int|long|quad|asci[iz]|string|space|skip|zero|fill)$/;
const ASSIGNING = ['.set', '.equ', '.equiv'];

/** `NAME = 5`, as opposed to an instruction with a misspelled register. */
const isAssignment = ([name, equals, ...value]: readonly Token[]): boolean =>
  name.kind === 'word' &&
  equals?.text === '=' &&
  !isRegister(name) &&
  value.every((token) => token.text[0] !== '#' && !isRegister(token));

/** Follows the sections and constants of a source. Only code sections are assembled. */
export class Directives {
  inCode = true;
  private wasInCode = true;

  constructor(private readonly symbols: Symbols) {}

  /** Acts on a directive or an assignment; returns false for an instruction. */
  handle(tokens: readonly Token[]): boolean {
    const [first, ...rest] = tokens;
    const name = first.text.toLowerCase();
    if (isAssignment(tokens)) this.assign(first, tokens);
    else if (name[0] !== '.') return false;
    else if (ASSIGNING.includes(name)) this.assign(first, rest);
    else if (!this.switchSection(name, rest) && this.inCode && !HARMLESS.test(name)) {
      const problem = DATA.test(name)
        ? 'puts data among the code; give memory in the case, or instruction words as its words'
        : 'is not a directive that this assembler has; expand macros with cpp or llvm-mc first';
      throw errorAt(first, `${excerpt(first.text)} ${problem}`);
    }
    return true;
  }

  private assign(start: Token, [name, separator, ...expression]: readonly Token[]): void {
    if (expression.length === 0 || name.kind !== 'word' || !',='.includes(separator.text)) {
      throw errorAt(start, 'a constant needs a name and a value, as in .set WIDTH, 128');
    }
    this.symbols.defineConstant(name, expression);
  }

  private switchSection(name: string, operands: readonly Token[]): boolean {
    let code: boolean;
    if (name === '.section' || name === '.pushsection') {
      const isExecutable = operands.slice(1).some(({ text }) => /^"\w*x/.test(text));
      code = isExecutable || /^"?\.text/.test(operands[0]?.text ?? '');
    } else if (name === '.previous' || name === '.popsection') code = this.wasInCode;
    else if (['.text', '.data', '.bss', '.rodata'].includes(name)) code = name === '.text';
    else return false;
    [this.wasInCode, this.inCode] = [this.inCode, code];
    return true;
  }
}
