import { InputError } from '../../isa/input-error.js';
import type { CaseEntry } from '../../machine/case-file.js';
import { caseToJson } from '../../machine/case-json.js';
import { parseCase } from '../../machine/case-parse.js';
import type { Case } from '../../machine/case.js';
import { quote } from '../../machine/wording.js';
import { plainName } from './names.js';

/** How much of the case file, as JSON, may wait for rows that come out of order. */
export const MAX_WAITING_MIB = 32;
const MAX_WAITING_LENGTH = MAX_WAITING_MIB * 2 ** 20;
/** What the bookkeeping for one waiting case weighs, at most. */
const ENTRY_LENGTH = 512;

interface Waiting {
  readonly index: number;
  /** A Case can keep far more memory alive than its text does. */
  readonly json: string;
}

const revive = ({ json }: Waiting): Case => parseCase(JSON.parse(json)).testCase;

/** Finds cases by name in a file that is read once. Cases asked for in order are not held. */
export class CaseFinder {
  /** A search stopped at the limit on waiting cases, short of the file's end. */
  gaveUp = false;
  /** In the order of the file. */
  private readonly waiting = new Map<string, Waiting>();
  private readonly byLowerCase = new Map<string, string>();
  private waitingLength = 0;
  private read = 0;
  private previousName: string | undefined;
  private lastFound = -1;
  private foldsCase = false;

  /** `onUnasked` gets each case that the trace has passed by for good. */
  constructor(
    private readonly entries: AsyncIterator<CaseEntry>,
    private readonly onUnasked: (testCase: Case) => void,
  ) {}

  /** By its exact name or, if no case has that, in another letter case. */
  async take(name: string): Promise<Case | undefined> {
    const lower = name.toLowerCase();
    const known = this.waiting.has(name) || !this.foldsCase ? name : this.byLowerCase.get(lower);
    const found = this.takeWaiting(known) ?? (await this.search(name, lower));
    if (found) return found;
    const folded = this.takeWaiting(this.byLowerCase.get(lower));
    if (folded) this.foldsCase = true;
    return folded;
  }

  /** Hands every case that is left to `onUnasked`. */
  async drain(): Promise<void> {
    for (const name of this.waiting.keys()) this.onUnasked(this.remove(name));
    for (let testCase; (testCase = await this.next());) this.onUnasked(testCase);
  }

  private async search(name: string, lower: string): Promise<Case | undefined> {
    for (let testCase; this.makeRoom() && (testCase = await this.next());) {
      const own = plainName(testCase.name);
      if (own === name || (this.foldsCase && own.toLowerCase() === lower)) {
        this.lastFound = this.read - 1;
        return testCase;
      }
      const json = JSON.stringify(caseToJson(testCase));
      this.waiting.set(own, { index: this.read - 1, json });
      this.byLowerCase.set(own.toLowerCase(), own);
      this.waitingLength += json.length + ENTRY_LENGTH;
    }
    return undefined;
  }

  /** Gives up on the oldest cases, but only on those that the trace has already passed. */
  private makeRoom(): boolean {
    if (this.waitingLength < MAX_WAITING_LENGTH) return true;
    for (const [name, { index }] of this.waiting) {
      if (index > this.lastFound || this.waitingLength < MAX_WAITING_LENGTH * 0.9) break;
      this.onUnasked(this.remove(name));
    }
    this.gaveUp = this.waitingLength >= MAX_WAITING_LENGTH;
    return !this.gaveUp;
  }

  private takeWaiting(name: string | undefined): Case | undefined {
    if (name === undefined || !this.waiting.has(name)) return undefined;
    this.lastFound = this.waiting.get(name)!.index;
    return this.remove(name);
  }

  private remove(name: string): Case {
    const entry = this.waiting.get(name)!;
    this.waiting.delete(name);
    this.byLowerCase.delete(name.toLowerCase());
    this.waitingLength -= entry.json.length + ENTRY_LENGTH;
    return revive(entry);
  }

  private async next(): Promise<Case | undefined> {
    const next = await this.entries.next();
    if (next.done) return undefined;
    const entry = next.value;
    if ('error' in entry) throw entry.error;
    const name = plainName(entry.name);
    if (name === this.previousName || this.waiting.has(name)) {
      const reason = `a second case is named ${quote(name)}; a trace needs names that differ`;
      throw new InputError(reason, entry.place);
    }
    this.previousName = name;
    this.read++;
    return entry.stored.testCase;
  }
}
