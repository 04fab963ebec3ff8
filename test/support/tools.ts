import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findTool(name) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(isExecutable);
}

/** For `describe.skipIf`. Under HVXDIFF_REQUIRE_TOOLS, which CI sets, a missing tool fails. */
export function lacks(...names) {
  const missing = names.filter((name) => !findTool(name));
  if (missing.length > 0 && process.env.HVXDIFF_REQUIRE_TOOLS) {
    throw new Error(`HVXDIFF_REQUIRE_TOOLS is set, and ${missing.join(', ')} is not on PATH`);
  }
  return missing.length > 0;
}
