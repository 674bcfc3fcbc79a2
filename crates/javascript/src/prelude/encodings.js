// Percent-encoding, UTF-8 and `JSON.stringify`.

function $hex(code, width) { return code.toString(16).toUpperCase().padStart(width, "0"); }

function $utf8(letter) {
  const code = letter.codePointAt(0);
  const tail = (shift) => 0x80 + ((code >> shift) & 63);
  if (code < 0x80) return [code];
  if (code < 0x800) return [0xc0 + (code >> 6), tail(0)];
  if (code < 0x10000) return [0xe0 + (code >> 12), tail(6), tail(0)];
  return [0xf0 + (code >> 18), tail(12), tail(6), tail(0)];
}

// Exact on ASCII and on constants. Any other letter gives some run of escapes of the bytes from 0x80 on.
function $encode(value, unsafe) {
  const text = $toString(value);
  if (/[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/.test(text)) $throw("URIError");
  const ascii = text.replace(unsafe, (letter) => "%" + $hex(letter.charCodeAt(0), 2));
  if ($isConstant(text)) return ascii.replace(/[^\0-\x7f]/gu, (letter) => $utf8(letter).map((byte) => "%" + $hex(byte, 2)).join(""));
  return $replaceRoughly(ascii, /[^\0-\x7f]+/g, /^(%[C-F][0-9A-F](%[89AB][0-9A-F])+)+$/, "the percent-encoding of a letter that is not ASCII");
}

function encodeURIComponent(value) { return $encode(value, /[^\w!'()*\-.~\x80-\uffff]/g); }
function encodeURI(value) { return $encode(value, /[^\w!'()*\-.~#$&+,/:;=?@\x80-\uffff]/g); }

function $decodeBytes(escapes) {
  const bytes = escapes.split("%").slice(1).map((digits) => parseInt(digits, 16));
  let text = "";
  for (let at = 0; at < bytes.length; ) {
    const count = bytes[at] >= 0xf0 ? 4 : bytes[at] >= 0xe0 ? 3 : 2;
    const own = bytes.slice(at, (at += count));
    const code = own.slice(1).reduce((code, byte) => code * 64 + (byte & 63), own[0] & (0x7f >> count));
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) || $utf8(String.fromCodePoint(code)).join() !== own.join()) $throw("URIError");
    text += String.fromCodePoint(code);
  }
  return text;
}

// Exact on constants and on escapes of ASCII. Other escapes give some letters that are not ASCII, or an error.
function $decode(value, decoded) {
  let text = $toString(value);
  if (/%(?![0-9a-f]{2})/i.test(text)) $throw("URIError");
  const wide = /(%[89a-f][0-9a-f])+/gi;
  const what = "the decoding of a letter that is not ASCII";
  if ($isConstant(text)) text = text.replace(wide, $decodeBytes);
  else if (/%[89a-f]/i.test(text)) text = $unknownBoolean(what) ? $throw("URIError") : $replaceRoughly(text, wide, /^[^\0-\x7f]+$/, what);
  return text.replace(/%[0-7][0-9a-f]/gi, (escape) => {
    const letter = String.fromCharCode(parseInt(escape.slice(1), 16));
    return decoded.test(letter) ? letter : escape;
  });
}

function decodeURIComponent(value) { return $decode(value, /[^]/); }
function decodeURI(value) { return $decode(value, /[^#$&+,/:;=?@]/); }

function escape(value) {
  const latin = $toString(value).replace(/[^\w@*+\-./\u0100-\uffff]/g, (letter) => "%" + $hex(letter.charCodeAt(0), 2));
  return latin.replace(/[^\0-\xff]/g, (letter) => "%u" + $hex(letter.charCodeAt(0), 4));
}

function unescape(value) {
  return $toString(value).replace(/%u([0-9a-fA-F]{4})|%([0-9a-fA-F]{2})/g, (_, long, short) => String.fromCharCode(parseInt(long ?? short, 16)));
}

function Buffer_isBuffer(value) { return $isUnknown(value) ? $unknownBoolean("a value that may be a buffer") : false; }

function Buffer_byteLength(text, encoding) {
  if (typeof text !== "string" || (encoding !== undefined && encoding !== "utf8" && encoding !== "utf-8")) $refuse("this use of `Buffer.byteLength`");
  return text.replace(/[\ud800-\udbff][\udc00-\udfff]/g, "....").replace(/[^\0-\u07ff]/g, "...").replace(/[^\0-\x7f]/g, "..").length;
}

function $quote(text) {
  const short = { __proto__: null, '"': '\\"', "\\": "\\\\", "\b": "\\b", "\f": "\\f", "\n": "\\n", "\r": "\\r", "\t": "\\t" };
  const long = (letter) => "\\u" + letter.charCodeAt(0).toString(16).padStart(4, "0");
  const plain = text.replace(/["\\\0-\x1f]/g, (letter) => short[letter] ?? long(letter));
  if ($isConstant(text)) return `"${plain.replace($loneSurrogate(), long)}"`;
  return `"${$replaceRoughly(plain, $loneSurrogate(), /^\\ud[89a-f][0-9a-f]{2}$/, "the JSON of a lone surrogate")}"`;
}

function JSON_stringify(value, replacer, space) {
  if (Array.isArray(replacer) || $isObject(space)) $refuse("these options of `JSON.stringify`");
  const gap = typeof space === "number" ? " ".repeat(Math.max(0, Math.min(10, $toInteger(space)))) : typeof space === "string" ? space.slice(0, 10) : "";
  const write = (holder, key, indent, open) => {
    let value = holder[key];
    if ($isUnknown(value)) $refuse("the JSON of a value that is not known");
    if ($isObject(value)) {
      const own = value.toJSON;
      if (typeof own === "function") value = $call(own, value, $toString(key));
    }
    if (typeof replacer === "function") value = $call(replacer, holder, $toString(key), value);
    if ($isString(value)) return $quote(value);
    if (["Number", "String", "Boolean"].includes($classOf(value))) $refuse("the JSON of a wrapped primitive");
    if (value === null || typeof value === "boolean") return $toString(value);
    if (typeof value === "number") return Number.isFinite(value) ? $toString(value) : "null";
    if (typeof value !== "object") return undefined;
    if (open.includes(value)) $throw("TypeError");
    const parts = [];
    const inner = (key) => write(value, key, indent + gap, [...open, value]);
    const isList = Array.isArray(value);
    if ($isOpen(value) && replacer === undefined) for (const item of value) $add(parts, write([item], 0, indent + gap, [...open, value]) ?? "null");
    else if (isList) for (let index = 0, count = value.length; index < count; index++) $add(parts, inner(index) ?? "null");
    else {
      for (const key of Object.keys(value)) {
        const text = inner(key);
        if (text !== undefined) $add(parts, $quote(key) + (gap ? ": " : ":") + text);
      }
    }
    const line = gap ? "\n" + indent + gap : "";
    const body = !gap || parts.length > 0 ? line + parts.join("," + line) + (gap ? "\n" + indent : "") : "";
    return isList ? `[${body}]` : `{${body}}`;
  };
  return write({ "": value }, "", "", []);
}
