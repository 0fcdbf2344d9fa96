import { isUtf8 } from "node:buffer";

/** Runs of well-formed UTF-8 beyond ASCII, in bytes read as Latin-1; or else any one such byte. */
const NOT_ASCII =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000})|[\x80-\xff]/g;

/** Unless it is streaming, Node 20 reads Windows-1252 as Latin-1, and so loses € and curly quotes. */
const decodeAs = (encoding: string, bytes: Uint8Array): string =>
  new TextDecoder(encoding).decode(bytes, { stream: true });

/** Reads UTF-8 where it is that, and any other byte as Windows-1252, so that one stray byte does not garble the rest. */
function decodeUndeclared(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const upper = decodeAs(
    "windows-1252",
    Uint8Array.from({ length: 128 }, (_, index) => 128 + index),
  );
  return bytes
    .toString("latin1")
    .replace(NOT_ASCII, (byte, run?: string) =>
      run ? Buffer.from(run, "latin1").toString() : upper.charAt(byte.charCodeAt(0) - 128),
    );
}

/** What Windows, Java and Python call the encodings that the web knows by other names. */
const ALIASES: [RegExp, string][] = [
  [/^(x-)?(cp|ms|windows-?)932$/i, "shift_jis"],
  [/^(x-)?(cp|ms|mswin-|windows-?)936$/i, "gbk"],
  [/^(x-)?(cp|ms|windows-?)949$|^uhc$/i, "euc-kr"],
  [/^(x-)?(cp|ms|windows-?)950$/i, "big5"],
];

/** The code page that a name stands for; nothing for Unicode, or for a name that is unknown. */
export function codePageNamed(name: string | undefined): string | undefined {
  if (!name || /^utf/i.test(name)) return undefined;
  try {
    return new TextDecoder(ALIASES.find(([alias]) => alias.test(name))?.[1] ?? name).encoding;
  } catch {
    return undefined;
  }
}

/** Which UTF-16 a text is in, by its byte-order mark or by the zero in its first letter. */
export function utf16Of([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}

/** Decodes by byte-order mark, else by the declared encoding, else as UTF-8 or Windows-1252. */
export function decodeText(bytes: Buffer, declared?: string): string {
  const utf16 = utf16Of(bytes);
  if (utf16) return decodeAs(utf16, bytes);
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return decodeUndeclared(bytes.subarray(3));
  const codePage = codePageNamed(declared);
  // Servers say Latin-1 by default, and text in it is hardly ever valid UTF-8 by chance.
  if (codePage === "windows-1252" && isUtf8(bytes)) return bytes.toString();
  return codePage ? decodeAs(codePage, bytes) : decodeUndeclared(bytes);
}
