import { parseWord } from '../../machine/values.js';
import type { Llvm } from '../../oracles/llvm.js';
import { compareAssembly, compareDecoding } from './compare.js';
import { ignoredMasks } from './ignored-bits.js';
import { readText, readWords } from './ours.js';
import type { EncodingMismatch, EncodingSample } from './sample.js';

type Verdicts = (EncodingMismatch | undefined)[];

/** Judges the items that are there, and leaves a gap for each that is not. */
async function judgePresent<Item>(
  items: readonly (Item | undefined)[],
  judge: (present: Item[]) => Promise<Verdicts>,
): Promise<Verdicts> {
  const verdicts = await judge(items.filter((item) => item !== undefined));
  let next = 0;
  return items.map((item) => (item === undefined ? undefined : verdicts[next++]));
}

async function judgeTexts(llvm: Llvm, texts: readonly string[]): Promise<Verdicts> {
  const answers = await llvm.assemble(texts);
  return texts.map((text, n) => compareAssembly(readText(text), answers[n]));
}

async function judgeWordsAsGiven(llvm: Llvm, packets: readonly number[][]): Promise<Verdicts> {
  const answers = await llvm.disassemble(packets);
  return packets.map((words, n) => compareDecoding(readWords(words), answers[n]));
}

function withoutIgnoredBits(words: readonly number[]): number[] | undefined {
  const { packet } = readWords(words);
  if (!packet) return undefined;
  const masks = ignoredMasks(packet);
  if (words.every((word, n) => (word & masks[n]) === 0)) return undefined;
  return words.map((word, n) => (word & ~masks[n]) >>> 0);
}

/** Ignored bits get the blame only if both sides agree once those are clear. */
async function judgeWords(llvm: Llvm, packets: readonly number[][]): Promise<Verdicts> {
  const given = await judgeWordsAsGiven(llvm, packets);
  const cleared = packets.map((words, n) => given[n] && withoutIgnoredBits(words));
  const again = await judgePresent(cleared, (present) => judgeWordsAsGiven(llvm, present));
  return given.map((mismatch, n) => {
    if (!mismatch || !cleared[n]) return mismatch;
    const refused = mismatch.signature.includes('llvm refuses');
    const signature = refused ? 'decode: llvm refuses' : mismatch.signature;
    return again[n] ?? { ...mismatch, signature: `${signature} when ignored bits are set` };
  });
}

/** For each sample, how we and llvm-mc disagree on its decoding, its encoding or its legality. */
export async function judgeSamples(
  llvm: Llvm,
  samples: readonly EncodingSample[],
): Promise<Verdicts> {
  const texts = samples.map(({ asm }) => asm?.join('\n'));
  const packets = samples.map(({ words }) => words?.map((word) => parseWord(word, 'a word')));
  const assembled = await judgePresent(texts, (present) => judgeTexts(llvm, present));
  const decoded = await judgePresent(packets, (present) => judgeWords(llvm, present));
  return assembled.map((mismatch, n) => mismatch ?? decoded[n]);
}
