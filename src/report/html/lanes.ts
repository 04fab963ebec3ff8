import type { Lane, LaneTable } from '../lane-table.js';
import { markup, type Markup } from './markup.js';

/** Beyond this, lanes are too thin for gaps between them. */
const MOST_SEPARATE_LANES = 128;
const MOST_INPUTS = 8;

/** Every lane at a glance, lane 0 at the right, as values are written. */
function strip(lanes: readonly Lane[]): Markup {
  const { length } = lanes;
  const pattern = lanes.map(({ wrong }) => (wrong ? 'x' : '.')).reverse();
  const runs = [...pattern.join('').matchAll(/x+/g)];
  const path = runs.map(({ index, 0: run }) => `M${index} .5h${run.length}`).join('');
  const dashes = length <= MOST_SEPARATE_LANES && markup` stroke-dasharray=".84 .16"`;
  return markup`<svg class="strip" viewBox="0 0 ${length} 1" preserveAspectRatio="none" aria-hidden="true"${dashes}><path d="M0 .5h${length}"/><path class="wrong" d="${path}"/></svg>
    <div class="ends"><span>lane ${length - 1}</span><span>0</span></div>`;
}

/** Marks the digits that differ from the other value's. */
function marked(value: string, other: string): Markup {
  const pattern = [...value].map((digit, n) => (digit === other[n] ? '.' : 'x')).join('');
  const runs = [...pattern.matchAll(/x+|\.+/g)].map(({ index, 0: run }) => {
    const digits = value.slice(index, index + run.length);
    return run[0] === 'x' ? markup`<mark>${digits}</mark>` : digits;
  });
  return markup`${runs}`;
}

function row({ lane, expected, actual, inputs }: Lane): Markup {
  const shown = inputs.slice(0, MOST_INPUTS).map((input) => markup`<span>${input}</span> `);
  return markup`<tr><th>${lane}</th><td class="good">${marked(expected, actual)}</td><td class="bad">${marked(actual, expected)}</td><td class="inputs">${shown}${inputs.length > MOST_INPUTS && '…'}</td></tr>`;
}

export function laneDiff({ target, lanes }: LaneTable, mostRows: number): Markup {
  const wrong = lanes.filter((lane) => lane.wrong);
  const cut = wrong.length > mostRows && `, the first ${mostRows} below`;
  return markup`<figure class="lanes"><figcaption><code>${target}</code> ${wrong.length} of ${lanes.length} wrong${cut}</figcaption>
    ${lanes.length > 1 && strip(lanes)}
    <div class="scroll"><table><tr><th>lane</th><th>expected</th><th>got</th><th>from</th></tr>${wrong.slice(0, mostRows).map(row)}</table></div></figure>`;
}
