import type { Finding } from '../../corpus/finding.js';
import type { Checked, Subject } from './checker.js';
import type { Block } from './station.js';

/** What a campaign sends a worker thread, whose `workerData` is the settings. */
export type ToWorker =
  { readonly kind: 'check'; readonly block: Block } | { readonly kind: 'close' };

export type FromWorker =
  | { readonly kind: 'ready'; readonly subjects: readonly Subject[] }
  | { readonly kind: 'finding'; readonly finding: Finding; readonly obsolete: boolean }
  | { readonly kind: 'checked'; readonly start: number; readonly results: Checked[] }
  /** An error that another worker would meet too. */
  | {
      readonly kind: 'refused';
      readonly error: 'InputError' | 'EngineError';
      readonly message: string;
    };
