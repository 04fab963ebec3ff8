import { Directives } from './directives.js';
import { readInstruction, type WrittenInstruction } from './shape.js';
import { spellingsOf } from './spellings.js';
import { readStatements } from './statements.js';
import { Symbols } from './symbols.js';
import { errorAt, spell, type Token } from './tokens.js';
import { unknownInstruction } from './unknown.js';

export interface WrittenPacket {
  readonly start: Token;
  readonly instructions: WrittenInstruction[];
  endloop0: boolean;
  endloop1: boolean;
}

export interface ParsedSource {
  readonly packets: readonly WrittenPacket[];
  readonly symbols: Symbols;
}

const MAX_INSTRUCTIONS = 200_000;

class Parser {
  readonly packets: WrittenPacket[] = [];
  readonly symbols = new Symbols();
  private readonly directives = new Directives(this.symbols);
  /** The packet whose braces are open. */
  private current: WrittenPacket | undefined;
  /** The packet that an `:endloop` here would mark. */
  private latest: WrittenPacket | undefined;
  private instructionCount = 0;

  open([brace]: readonly Token[]): void {
    if (this.current) {
      throw errorAt(brace, `the packet opened on line ${this.current.start.line} has no } yet`);
    }
    this.current = this.startPacket(brace);
  }

  close([brace]: readonly Token[]): void {
    if (!this.current) throw errorAt(brace, 'this } closes no packet');
    this.current = undefined;
  }

  endloop([token]: readonly Token[]): void {
    if (!this.latest) throw errorAt(token, `:${token.text} must come right after a packet`);
    this.latest.endloop0 ||= token.text.includes('0');
    this.latest.endloop1 ||= token.text.includes('1');
  }

  label([name]: readonly Token[]): void {
    if (this.current?.instructions.length) {
      throw errorAt(name, 'a label cannot stand between the instructions of a packet');
    }
    const packet = this.packets.length - (this.current ? 1 : 0);
    this.symbols.defineLabel(name, this.directives.inCode ? packet : undefined);
    this.latest = this.current;
  }

  line(tokens: readonly Token[]): void {
    const [first] = tokens;
    if (first.text === ':') {
      throw errorAt(
        first,
        `${spell(tokens)} is no V60 packet suffix; those are :endloop0 and :endloop1`,
      );
    }
    if (this.directives.handle(tokens)) return;
    const written = readInstruction(tokens);
    // Disassemblers list the extender, but the ## of the next instruction says the same.
    if (written.shape === 'immext(#)') return;
    if (!spellingsOf(written.shape)) throw unknownInstruction(written);
    if (++this.instructionCount > MAX_INSTRUCTIONS) {
      throw errorAt(first, `a source may have ${MAX_INSTRUCTIONS} instructions at most`);
    }
    const operands = written.operands.map((operand) =>
      'number' in operand
        ? operand
        : { ...operand, expression: this.symbols.bind(operand.expression) },
    );
    (this.current ?? this.startPacket(first)).instructions.push({ ...written, operands });
  }

  finish(): ParsedSource {
    if (this.current) throw errorAt(this.current.start, 'this packet has no closing }');
    return this;
  }

  private startPacket(start: Token): WrittenPacket {
    if (!this.directives.inCode) throw errorAt(start, 'this code is in a data section; add .text');
    this.latest = { start, instructions: [], endloop0: false, endloop1: false };
    if (this.packets.push(this.latest) <= MAX_INSTRUCTIONS) return this.latest;
    throw errorAt(start, `a source may have ${MAX_INSTRUCTIONS} packets at most`);
  }
}

/** Reads packets and symbols. An instruction outside braces is a packet of its own. */
export function parseSource(source: string): ParsedSource {
  const parser = new Parser();
  for (const { kind, tokens } of readStatements(source)) parser[kind](tokens);
  return parser.finish();
}
