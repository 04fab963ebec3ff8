import { evaluate, isSymbol } from './expression.js';
import { isRegister } from './shape.js';
import { errorAt, excerpt, type Token } from './tokens.js';

/** `1b` is the nearest `1:` before, `1f` the nearest after. */
const NUMERIC_REFERENCE = /^(\d+)([bf])$/;

/** A source's constants and labels. Their names are the only text in which letter case counts. */
export class Symbols {
  private readonly constants = new Map<string, bigint>();
  /** The packet that each label stands before; undefined for one in a data section. */
  private readonly labels = new Map<string, number | undefined>();
  private readonly numericCounts = new Map<string, number>();

  defineLabel(token: Token, packet: number | undefined): void {
    let name = token.text;
    if (token.kind === 'number') {
      const count = (this.numericCounts.get(name) ?? 0) + 1;
      this.numericCounts.set(name, count);
      name += `:${count}`;
    }
    if (this.labels.has(name) || this.constants.has(name)) {
      throw errorAt(token, `${excerpt(name)} is already defined`);
    }
    this.labels.set(name, packet);
  }

  defineConstant(name: Token, expression: readonly Token[]): void {
    if (this.labels.has(name.text) || isRegister(name)) {
      throw errorAt(name, `${excerpt(name.text)} is already a label or a register`);
    }
    const value = evaluate(expression, (symbol) => {
      const known = this.constants.get(symbol.text);
      if (known !== undefined) return known;
      throw errorAt(symbol, `${excerpt(symbol.text)} is not a constant that was set above`);
    });
    this.constants.set(name.text, value);
  }

  /** Fixes the meaning of whatever a later line may define anew: constants and numeric labels. */
  bind(expression: readonly Token[]): Token[] {
    return expression.map((token, n): Token => {
      const value = isSymbol(expression, n) ? this.constants.get(token.text) : undefined;
      if (value !== undefined) return { ...token, kind: 'number', text: String(value) };
      const [, label, direction] = NUMERIC_REFERENCE.exec(token.text) ?? [];
      if (!label) return token;
      const count = (this.numericCounts.get(label) ?? 0) + Number(direction === 'f');
      return { ...token, kind: 'word', text: `${label}:${count}` };
    });
  }

  /** Whether the value depends on where packets lie. `.` is the packet's own address. */
  namesAddress(expression: readonly Token[]): boolean {
    return expression.some(({ text }, n) => isSymbol(expression, n) && !this.constants.has(text));
  }

  valueOf(symbol: Token, addresses: readonly number[], packet: number): bigint {
    const { text } = symbol;
    const constant = this.constants.get(text);
    if (constant !== undefined) return constant;
    const target = text === '.' ? packet : this.labels.get(text);
    if (target !== undefined) return BigInt(addresses[target]);
    const problem = this.labels.has(text)
      ? "labels data, which is not loaded; put the bytes in the case's mem and use their address"
      : 'is neither a label nor a constant of this source';
    throw errorAt(symbol, `${excerpt(text.replace(/^(\d+):\d+$/, '$1:'))} ${problem}`);
  }
}
