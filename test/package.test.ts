import { expect, it } from 'vitest';
import { hvxdiff } from './support/cli.js';

// Installing the package takes a registry and minutes, so that is in slow/install.slow.ts.

async function helpPages(path = []) {
  const { stdout, exitCode } = await hvxdiff(...path, '--help');
  const listed = /^Commands:\n((?: .*\n)+)/m.exec(stdout)?.[1] ?? '';
  const names = [...listed.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name);
  const below = names.filter((name) => name !== 'help').map((name) => helpPages([...path, name]));
  return [{ command: path.join(' '), stdout, exitCode }, ...(await Promise.all(below)).flat()];
}

it('has an example in the help of every command and subcommand', async () => {
  const pages = await helpPages();
  expect(pages.map(({ command }) => command)).toEqual(
    expect.arrayContaining(['fuzz', 'engines', 'corpus prune']),
  );
  for (const { command, stdout, exitCode } of pages) {
    expect(exitCode, command).toBe(0);
    expect(stdout, command).toMatch(new RegExp(`^Examples?:\n[^]*hvxdiff ${command}`, 'm'));
  }
});
