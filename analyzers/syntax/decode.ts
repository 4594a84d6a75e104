/** Turns a file's bytes into text: UTF-8, UTF-16 with or without a BOM, or else Windows-1252. */

/** Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1. Some runtimes confuse the two. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** SQL is mostly ASCII, so in UTF-16 every other byte is mostly zero. */
function utf16Of(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = Math.min(bytes.length, 4096);
  let even = 0;
  let odd = 0;
  for (let at = 0; at < sample; at++) {
    if (bytes[at] !== 0) continue;
    if (at % 2) odd++;
    else even++;
  }
  if (Math.abs(odd - even) * 16 <= sample) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

const MAX_STRAYS = 100;

/** The length of the UTF-8 character that starts with this byte. */
const lengthFrom = (byte: number): number => (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2);

function windows1252(bytes: Uint8Array): string {
  return new TextDecoder('latin1')
    .decode(bytes)
    .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]!);
}

/**
 * Mostly UTF-8 with stray bytes, as when a line was pasted from elsewhere: only those bytes are read
 * as Windows-1252. Undefined if strays outnumber the characters that are well-formed.
 */
function mended(bytes: Uint8Array): string | undefined {
  const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
  const parts: string[] = [];
  let from = 0;
  let balance = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte < 0x80) continue;
    const length = lengthFrom(byte);
    if (utf8.decode(bytes.subarray(at, at + length)).includes('\ufffd')) {
      parts.push(utf8.decode(bytes.subarray(from, at)), windows1252(bytes.subarray(at, at + 1)));
      from = at + 1;
      if (--balance < -MAX_STRAYS) return undefined;
    } else {
      at += length - 1;
      balance++;
    }
  }
  return balance < 0 ? undefined : parts.join('') + utf8.decode(bytes.subarray(from));
}

/** How many bytes at the end start a UTF-8 character that is not yet complete. */
function incompleteTail(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]!;
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back < lengthFrom(byte) ? back : 0;
  }
  return 0;
}

/**
 * Decodes a file in chunks, of which the last is marked. From the first chunk that is mostly not
 * UTF-8 on, the file counts as Windows-1252.
 */
export function createDecoder(): (chunk: Uint8Array, last?: boolean) => string {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let legacy = false;
  let held = new Uint8Array();
  return (chunk, last = false) => {
    let bytes = chunk;
    if (held.length) {
      bytes = new Uint8Array(held.length + chunk.length);
      bytes.set(held);
      bytes.set(chunk, held.length);
      held = new Uint8Array();
    }
    if (!decoder) {
      if (bytes.length < 64 && !last) {
        held = Uint8Array.from(bytes);
        return '';
      }
      const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
      const utf16 = utf16Of(bytes);
      if (marked) bytes = bytes.subarray(3);
      decoder = new TextDecoder(utf16 ?? 'utf-8', { fatal: !utf16 && !marked, ignoreBOM: !utf16 });
    }
    if (decoder.encoding !== 'utf-8') return decoder.decode(bytes, { stream: !last });
    if (legacy) return windows1252(bytes);
    const whole = bytes.length - (last ? 0 : incompleteTail(bytes));
    try {
      const text = decoder.decode(bytes.subarray(0, whole));
      held = Uint8Array.from(bytes.subarray(whole));
      return text;
    } catch {
      const text = mended(bytes.subarray(0, whole));
      legacy = text === undefined;
      if (!legacy) held = Uint8Array.from(bytes.subarray(whole));
      return text ?? windows1252(bytes);
    }
  };
}

export const decode = (bytes: Uint8Array): string => createDecoder()(bytes, true);
