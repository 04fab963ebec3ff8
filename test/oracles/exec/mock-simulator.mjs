// Answers a case by copying v1 into the register that its word names, unless the case's name is
// a misdeed. Arguments: greeting=JSON, buffer=ANSWERS (held back until then, or to the end of the
// input), log=FILE (gets the process ids), marker=FILE (for what happens only once).
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync, readSync, writeFileSync, writeSync } from 'node:fs';

const options = Object.fromEntries(process.argv.slice(2).map((arg) => arg.split(/=(.*)/s)));
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Blocking input and output, as in a simulator written in C. */
function retry(operation) {
  for (;;) {
    try {
      return operation();
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
      sleep(1);
    }
  }
}

function write(descriptor, text) {
  for (let rest = Buffer.from(text); rest.length > 0;) {
    rest = rest.subarray(retry(() => writeSync(descriptor, rest)));
  }
}

function* lines() {
  const chunk = Buffer.alloc(4096);
  for (let text = '', length; (length = retry(() => readSync(0, chunk))) > 0;) {
    const pieces = (text + chunk.toString('latin1', 0, length)).split('\n');
    text = pieces.pop();
    yield* pieces;
  }
}

const held = [];
function say(line) {
  if (held.push(`${line}\n`) >= (options.buffer ?? 1)) write(1, held.splice(0).join(''));
}

function forever(descriptor, text) {
  for (;;) write(descriptor, text);
}

function once(misdeed) {
  if (existsSync(options.marker)) return;
  writeFileSync(options.marker, '');
  misdeed();
}

const MISDEEDS = {
  exit() {
    write(2, 'assertion failed:\n\x1b[31mlane < 64\n');
    process.exit(7);
  },
  abort: () => process.kill(process.pid, 'SIGKILL'),
  'half-line'() {
    write(1, '{"final": {"v0');
    process.exit(1);
  },
  'exit-after'(answer) {
    say(answer);
    process.exit(3);
  },
  'exit-once': (answer) => (once(() => process.exit(9)), say(answer)),
  'twice-once': (answer) => (once(() => say(answer)), say(answer)),
  hang() {
    if (options.log) appendFileSync(options.log, 'hanging\n');
    sleep(Infinity);
  },
  skip: () => undefined,
  text: () => say('Segmentation fault'),
  'log-before': (answer) => (say('debug: 1'), say(answer)),
  'log-after': (answer) => (say(answer), say('debug: 1')),
  'prompt-after': (answer) => (say(answer), write(1, 'sim> ')),
  misspelled: () => say('{"final": {"vv0": "0x1"}}'),
  wide: () => say('{"final": {"r0": "0x100000000"}}'),
  twice: (answer) => (say(answer), say(answer)),
  'endless-answers': (answer) => forever(1, `${answer}\n`),
  'endless-line': () => forever(1, 'x'.repeat(65536)),
  'endless-lines': () => forever(1, 'spam\n'.repeat(1000)),
  'endless-blanks': () => forever(1, '\n'.repeat(65536)),
  'endless-stderr': () => forever(2, 'warning\n'.repeat(8192)),
  verbose: (answer) => say(`\r\n${JSON.stringify({ ...JSON.parse(answer), cycles: 1 })}\r`),
  declined: () => say('{"unsupported": "not yet"}'),
  stray: () => say('{"final": {"r9": "0x1", "mem": {"0x7000": "00"}}}'),
};

if (options.log) {
  const helper = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], {
    stdio: 'inherit',
  });
  helper.unref();
  appendFileSync(options.log, `${process.pid}\n${helper.pid}\n`);
}
const greeting = options.greeting ?? '{"protocol": 1, "name": "mock", "vectorBytes": [128]}';
write(1, `${greeting}\n`);
for (const line of lines()) {
  const { name, words, initial } = JSON.parse(line);
  const answer = JSON.stringify({ final: { [`v${words[0] & 31}`]: initial.v1 } });
  (MISDEEDS[name] ?? say)(answer);
}
write(1, held.join(''));
