/** An address, then perhaps the word's four bytes, and the word. */
const LISTING_LINE =
  /^ {0,16}([\da-f]{1,16}):(?:(?:[ \t][\da-f]{2}){4})?(?:[ \t]{1,16}[\da-f]{8})?(?=\s)/;
/** An address alone could be a numeric label, so a listing must show a word or a symbol's heading. */
const IS_LISTING = /^(?: {0,16}[\da-f]{1,16}:[ \t\da-f]{0,32}[\da-f]{8} \{|[\da-f]{8} <)/m;
const HEADING = /^(?:Disassembly of section |[\da-f]{8} <|[^\t]*\tfile format |\s{0,16}\.\.\.$)/;
const TARGET = /(jump(?::n?t)? {1,4}|loop[01]\()(##)?0x([\da-f]{1,8})(?: <[^<>]*>)?/g;

const labelAt = (address: string): string => `.Lat${parseInt(address, 16).toString(16)}`;

/**
 * Turns a listing from `llvm-objdump -d` into source, line for line; other text is left alone.
 * Targets become labels, because a duplex takes two words here and moves what follows it.
 */
export function fromObjdump(source: string): string {
  if (!IS_LISTING.test(source)) return source;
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
