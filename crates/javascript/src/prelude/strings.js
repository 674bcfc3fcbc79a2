// `String` and `RegExp`, as far as they follow from other methods.

function String(value) {
  const text = arguments.length === 0 ? "" : !new.target && !$isUnknown(value) && $isSymbol(value) ? value.toString() : $toString(value);
  return new.target ? $toObject(text) : text;
}

function $subject(value) { return $isMissing(value) ? $throw("TypeError") : $toString(value); }

function String_prototype_toString() { return $isString(this) ? this : $wrapped(this, "string"); }
function String_prototype_valueOf() { return $isString(this) ? this : $wrapped(this, "string"); }

function String_prototype_concat(...parts) {
  let text = $subject(this);
  for (const part of parts) text += $toString(part);
  return text;
}

function String_prototype_at(index) {
  const text = $subject(this);
  const whole = $toInteger(index);
  return text[whole < 0 ? text.length + whole : whole];
}

function String_prototype_codePointAt(index) {
  const text = $subject(this);
  const at = $toInteger(index);
  if (at < 0 || at >= text.length) return undefined;
  const high = text.charCodeAt(at);
  if (high < 0xd800 || high > 0xdbff) return high;
  const low = text.charCodeAt(at + 1);
  return low >= 0xdc00 && low <= 0xdfff ? (high - 0xd800) * 0x400 + (low - 0xdc00) + 0x10000 : high;
}

function String_fromCodePoint(...codes) {
  let text = "";
  for (const given of codes) {
    const code = $toNumber(given);
    if (!Number.isInteger(code) || code < 0 || code > 0x10ffff) $throw("RangeError");
    text += code < 0x10000 ? String.fromCharCode(code) : String.fromCharCode(0xd7c0 + (code >> 10), 0xdc00 + (code & 0x3ff));
  }
  return text;
}

function String_raw(strings, ...values) {
  const raw = $toObject($toObject(strings).raw);
  let text = "";
  for (let index = 0, count = $lengthOf(raw); index < count; index++) {
    text += $toString(raw[index]);
    if (index + 1 < count && index < values.length) text += $toString(values[index]);
  }
  return text;
}

function String_prototype_$iterator() { return $codePoints($subject(this)); }

function* $codePoints(text) {
  for (const letter of $matches(text, /[\ud800-\udbff][\udc00-\udfff]|[^]/g)) yield letter;
}

function String_prototype_isWellFormed() { return !$loneSurrogate().test($subject(this)); }
function String_prototype_toWellFormed() { return $subject(this).replace($loneSurrogate(), "\ufffd"); }
function $loneSurrogate() { return /[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/g; }

function $inUsualLocale(text, locale) {
  if (locale !== undefined && !/^en\b/.test(locale)) $refuse("the case of a locale other than English");
  if (locale === undefined) $assume("the locale has no case mappings of its own, as Turkish has");
  return text;
}

function String_prototype_toLocaleLowerCase(locale) { return $inUsualLocale($subject(this), locale).toLowerCase(); }
function String_prototype_toLocaleUpperCase(locale) { return $inUsualLocale($subject(this), locale).toUpperCase(); }

function String_prototype_matchAll(pattern) {
  const text = $subject(this);
  const given = $regexFor(pattern, text);
  if (!given.global) $throw("TypeError");
  const regex = new RegExp(given);
  regex.lastIndex = $toInteger(given.lastIndex);
  return $eachMatch(regex, text);
}

function* $eachMatch(regex, text) {
  while (true) {
    const match = regex.exec(text);
    if (match === null) return;
    if (match[0] === "") regex.lastIndex += regex.unicode && text.codePointAt(regex.lastIndex) > 0xffff ? 2 : 1;
    yield match;
  }
}

function RegExp_prototype_hasIndices() { return $hasFlag(this, "d"); }
function RegExp_prototype_global() { return $hasFlag(this, "g"); }
function RegExp_prototype_ignoreCase() { return $hasFlag(this, "i"); }
function RegExp_prototype_multiline() { return $hasFlag(this, "m"); }
function RegExp_prototype_dotAll() { return $hasFlag(this, "s"); }
function RegExp_prototype_unicode() { return $hasFlag(this, "u"); }
function RegExp_prototype_unicodeSets() { return $hasFlag(this, "v"); }
function RegExp_prototype_sticky() { return $hasFlag(this, "y"); }

function RegExp_prototype_flags() {
  $hasFlag(this, "");
  const all = { d: "hasIndices", g: "global", i: "ignoreCase", m: "multiline", s: "dotAll", u: "unicode", v: "unicodeSets", y: "sticky" };
  let flags = "";
  for (const flag of $enumerableKeys(all)) if (this[all[flag]]) flags += flag;
  return flags;
}

function RegExp_prototype_toString() { return $isObject(this) ? `/${this.source}/${this.flags}` : $throw("TypeError"); }
