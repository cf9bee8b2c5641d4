import { isAscii, isUtf8 } from 'node:buffer';
import { createContext, Script, type Context } from 'node:vm';
import type { Encoding } from '../../core/bytes';
import type { CodePage } from '../../core/code-page-names';
import { decodeText, isCodePage } from '../../core/code-pages';
import { invalid, show } from '../../core/errors';

/** A search of at most this many steps needs no guard. */
const HARMLESS_STEPS = 200_000;
const TIME_LIMIT = 250;
/** Searches that take longer than this count towards the limit. */
const NOTICEABLE = 2;

const search = new Script('pattern.test(text)');
let sandbox: Context | undefined;

/** An upper bound on backtracking, by the length of the text. It errs on the high side. */
function worstCase({ source, multiline }: RegExp): (length: number) => number {
  if (/\)[*+{]|\\[1-9k]/.test(source)) return () => Infinity;
  const count = (symbols: RegExp) => source.match(symbols)?.length ?? 0;
  const choices = count(/[?|]/g);
  const anchored = source.startsWith('^') && !multiline && !source.includes('|');
  const loops = count(/[*+{]/g) + (anchored ? 0 : 1);
  return (length) => source.length * 2 ** choices * (length + 1) ** loops;
}

/** Tests frames for one request. A pattern that could run long is stopped, and throws INVALID. */
export function matcher(pattern: RegExp, encoding: 'buffer' | Encoding | CodePage) {
  const steps = worstCase(pattern);
  let spent = 0;
  const test = (text: string): boolean => {
    if (steps(text.length) <= HARMLESS_STEPS) return pattern.test(text);
    const context = Object.assign((sandbox ??= createContext()), { pattern, text });
    const start = performance.now();
    try {
      const timeout = Math.ceil(TIME_LIMIT - spent);
      return search.runInContext(context, { timeout }) as boolean;
    } catch {
      throw invalid(
        `The pattern ${show(pattern.source)} takes too long: avoid repeats within repeats`,
      );
    } finally {
      const took = performance.now() - start;
      if (took > NOTICEABLE) spent += took;
      context.text = '';
    }
  };
  if (isCodePage(encoding)) return (frame: Buffer) => test(decodeText(frame, encoding));
  if (encoding !== 'buffer' && encoding !== 'utf8')
    return (frame: Buffer) => test(frame.toString(encoding));
  // A frame is tried as text, and with a character for each byte. Letters such as ° mean text.
  const namesLetters = !isAscii(Buffer.from(pattern.source));
  return (frame: Buffer) =>
    test(frame.toString()) ||
    (!isAscii(frame) && !(namesLetters && isUtf8(frame)) && test(frame.toString('latin1')));
}
