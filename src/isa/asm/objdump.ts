/** An address, then the word's four bytes, the word itself, or both. */
const LISTING_LINE =
  /^ {0,16}([\da-f]{1,16}):[ \t]{1,16}(?:(?:[\da-f]{2}[ \t]){4}[ \t]{0,16})?[\da-f]{8}(?=\s)/;
const HEADING = /^(?:Disassembly of section |[\da-f]{8} <|[^\t]*\tfile format |\s{0,16}\.\.\.$)/;
const TARGET = /(jump(?::n?t)? {1,4}|loop[01]\()(##)?0x([\da-f]{1,8})(?: <[^<>]*>)?/g;

const labelAt = (address: string): string => `.Lat${parseInt(address, 16).toString(16)}`;

/**
 * Turns a listing from `llvm-objdump -d` into source, line for line; other text is left alone.
 * Targets become labels, because a duplex takes two words here and moves what follows it.
 */
export function fromObjdump(source: string): string {
  if (!/^ {0,16}[\da-f]{1,16}:[\s\da-f]{9,48}\{/m.test(source)) return source;
  const convert = (line: string): string => {
    const match = LISTING_LINE.exec(line);
    if (!match) return HEADING.test(line) ? '' : line;
    const code = line
      .slice(match[0].length)
      .replace(
        TARGET,
        (_, branch: string, hashes = '', to: string) => branch + hashes + labelAt(to),
      );
    return (code.includes('{') ? `${labelAt(match[1])}:` : '').padEnd(match[0].length) + code;
  };
  return source.split(/\r?\n/).map(convert).join('\n');
}
