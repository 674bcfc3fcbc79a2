// Writes random programs and runs them. Given a seed and a count, it prints one line of JSON for each: the
// two files, the results of first calls, and the results of calls that follow others.
"use strict";

let state = Number(process.argv[2]) * 7919 + 1;

function below(limit) {
  state = (state + 0x9e3779b9) | 0;
  let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
  return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
}

const pick = (choices) => choices[below(choices.length)];
const words = (text) => text.trim().split(/\s+/);
const lines = (text) => text.trim().split(/\n\s*/);

// In a rule, a name in «» is a part to write. A name that ends in # is a new one, the same throughout the rule.
const RULES = {
  constant: words(`"" "a" "<" "&" "ab" "/" ".." "&lt;" "$&" "1" "A"`),
  letter: words(`"a" "<" "&" "/" "." "b"`),
  pattern: words(String.raw`a [<&] [^a-z] a+ ab|a \.\.\/ (a)(b)? ^a b$ \s+ <[^>]*> \w\b a*? [A-Z] \/+ &(?!lt;) .`),
  class: words(String.raw`[<&] [^a-z] a \W [./]`),
  flags: words("g g g gi gu i m"),
  small: words("0 1 1 2 3 -1 -2"),
  name: words("s s x x y"),
  variable: words("x x y"),
  place: words("x x y box.a box.b alias.a list[0] kept cache.last"),
  text: lines(String.raw`
    «name»
    «name»
    «name»
    «place»
    «constant»
    («text» + «text»)
    («test» ? «text» : «text»)
    («text» || «text»)
    «text».replace(/«pattern»/«flags», «constant»)
    «text».replace(/«pattern»/«flags», «constant»)
    «text».replace(«letter», «text»)
    «text».replaceAll(«letter», «constant»)
    «text».replace(/«class»/g, (c) => «escape»)
    «text».replace(/«pattern»/g, (m) => "[" + m + "]")
    «text».replace(/«pattern»/g, (m) => { «effect» return m })
    «text».split(«letter»).join(«constant»)
    «pieces».join(«letter»)
    String(«pieces».«choose»)
    «text».slice(«number»)
    «text».slice(«small», «number»)
    «text».substring(«number», «small»)
    «text».substr(«small», «small»)
    «text».charAt(«number»)
    String(«name»[«number»])
    «text».«plain»()
    «text».padStart(3, "0")
    String(«number»)
    String(«test»)
    String(table[«name»])
    String(/«pattern»/.exec(«name»)?.[0])
    helper(«text»)
    lib.wrap(«text»)
    «library»`),
  library: lines(String.raw`
    JSON.stringify(«text»)
    JSON.stringify({ k: «name», n: [«number»] })
    encodeURIComponent(«text»)
    encodeURI(«text»)
    decodeURIComponent(«text»)
    escape(«text»)
    «name».normalize(«form»)
    path.basename(«text»)
    path.dirname(«name»)
    path.extname(«name»)
    path.normalize(«name»)
    path.join("/r", «text»)
    path.resolve("/r", «name»)
    new URL(«name», "https://h.example/").protocol
    new URL(«name», "https://h.example/").host
    new URL(«name»).protocol
    String(parseInt(«name», 10))
    String(parseInt(«name», 16))
    String(Number(«name»))
    («number»).toString(16)
    String.fromCharCode(«number» & 127)`),
  form: words(`"NFC" "NFD" "NFKC" "NFKD"`),
  plain: words("trim trimStart trimEnd toLowerCase toUpperCase toString"),
  choose: words("pop() shift() at(-1) at(1) length find(Boolean) includes(\"a\") indexOf(\"\")"),
  escape: lines(String.raw`
    table[c] || c
    "\\" + c
    "&#" + c.charCodeAt(0) + ";"
    "%" + c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")
    c === «letter» ? «constant» : c
    c + «name»
    ""`),
  pieces: lines(String.raw`
    list
    «name».split(«letter»)
    «name».split(«letter»)
    «name».split(/«class»/)
    «name».split("")
    [...«name»]
    («name».match(/«pattern»/g) || [])
    [«text», «text»]
    «pieces».map((p) => p.«plain»())
    «pieces».map((p) => p + «constant»)
    «pieces».filter((p) => p !== «constant»)
    «pieces».filter(Boolean)
    «pieces».slice(«small»)
    «pieces».concat(«text»)
    [...«pieces»].reverse()
    Object.values(box)`),
  number: lines(String.raw`
    «small»
    «small»
    n
    «name».length
    «name».indexOf(«letter»)
    «name».lastIndexOf(«letter»)
    «name».search(/«pattern»/)
    («name».charCodeAt(«small») || 0)
    («number» + «small»)
    («number» - «number»)
    («number» % 2)
    Math.min(«number», «small»)
    calls`),
  test: lines(String.raw`
    /«pattern»/.test(«text»)
    «text».includes(«constant»)
    «text».startsWith(«constant»)
    «text».endsWith(«constant»)
    «text» === «text»
    «name» < «constant»
    «name» == «small»
    !«name»
    «number» > «number»
    «number» === «small»
    («test» && «test»)
    («test» || «test»)
    !(«test»)
    «name» in table
    seen.has(«name»)
    sticky.test(«name»)
    «pieces».some((p) => p === «constant»)
    «pieces».every((p) => p.length < 2)`),
  effect: lines(String.raw`
    «place» = «text»;
    «variable» = «text»;
    «variable» += «text»;
    n++;`),
  exit: lines(String.raw`
    continue;
    break;
    return «text»;
    throw new Error("no");`),
  step: lines(String.raw`
    o += «escape»;
    o += «escape»;
    o = c + o;
    if (c === «letter») «exit» o += c;
    if (/«class»/.test(c)) o += «escape»; else o += c;
    if (c === «letter») { open = !open; continue } if (!open) o += c;
    if (c === last) continue; last = c; o += c;
    if (c === «letter») n++; o += n > 1 ? "" : c;
    switch (c) { case "<": o += "&lt;"; break; case «letter»: o += "_"; case "1": o += "!"; break; default: o += c }
    if (c === «letter») { «effect» } o += c;
    if (o.endsWith(c)) o += "-"; o += c;`),
  loop: lines(String.raw`
    for (const c of «name») { «step» }
    for (const c of «pieces») { «step» }
    for (let i = 0, v = «name»; i < v.length; i++) { const c = v[i]; «step» }
    for (let i = 1, v = «name»; i < v.length; i += 2) { const c = v.charAt(i - 1); «step» }
    for (let v = «name», i = v.length - 1; i >= 0; i--) { const c = v[i]; «step» }
    for (let i = 0, v = «name»; i < v.length; i++) { const c = v[i]; if (v[i + 1] === «letter») i++; «step» }
    for (const [c] of «name».matchAll(/«pattern»/g)) { «step» }
    const v = «name»; let at = 0; for (let i = 0; i < v.length; i++) { const c = v[i]; if (!/«class»/.test(c)) continue; o += v.slice(at, i) + («escape»); at = i + «small» } o += v.slice(at);
    const v = «name»; let at = 0, i; for (i = 0; i < v.length; i++) { const k = v.charCodeAt(i); if (k > 60) continue; if (at !== i) o += v.substring(at, i); at = i + 1; o += k } if (at !== i) o += v.substring(at, i);
    const v = «name», r = /«class»/g; let at = 0, m; while ((m = r.exec(v))) { const c = m[0]; o += v.slice(at, m.index) + («escape»); at = r.lastIndex } o += v.slice(at);
    const v = «name»; let at = 0, i; while ((i = v.indexOf(«letter», at)) >= 0) { o += v.slice(at, i) + «constant»; at = i + 1 } o += v.slice(at);
    const v = «name»; let i = 0; while (i < v.length && v[i] === «letter») i++; o = v.slice(i);
    const v = «name»; let i = v.length; while (i > 0 && /«class»/.test(v[i - 1])) i--; o = v.slice(0, i);
    o = «name»; do { last = o; o = o.replace(/«pattern»/«flags», "") } while (o !== last);
    o = «name»; while (o.includes("ab")) o = o.replace("ab", "b");
    o = «name»; while (o.startsWith(«letter»)) o = o.slice(1);
    const out = []; for (const c of «name».split(«letter»)) { if (c === "..") out.pop(); else if (c) out.push(c) } o = out.join("/");
    const out = []; for (const c of «name») out.push(«escape»); o = out.join("");
    «name».split(«letter»).forEach((c, i) => { o += (i ? "-" : "") + c });
    o = [...«name»].reduce((all, c) => all + («escape»), "");
    for (let i = 0; i < 3; i++) { const c = «text»; «step» }
    for (const c in box) { «step» }`),
  statement: lines(String.raw`
    «effect»
    «effect»
    «effect»
    if («test») { «statement» }
    if («test») { «statement» } else { «statement» }
    if («test») return «text»;
    if («test») throw new Error(«text»);
    { let o = "", open = false, last = ""; «loop» «variable» = o; }
    { let o = "", open = false, last = ""; «loop» «variable» = o; }
    { let o = "", open = false, last = ""; «loop» «variable» = o; }
    try { «statement» «statement» } catch { «effect» }
    try { «statement» } finally { «effect» }
    try { if («test») throw «text»; «effect» } catch (e) { «variable» = typeof e === "string" ? e : "?" }
    try { «variable» = «text»; null.a } catch (e) { «variable» += e instanceof TypeError }
    label#: { «effect» if («test») break label#; «effect» }
    switch («text») { case «constant»: «effect» case «constant»: «effect» break; default: «effect» }
    alias = «test» ? box : { a: «text», b: "" };
    alias = box;
    box = { ...box, b: «text» };
    Object.assign(alias, { a: «text» });
    [x, y] = [y, «text»];
    ({ a: x, c: y = «text» } = box);
    list.push(«text»);
    list.unshift(«text»);
    { const copy = list; copy[0] = «text»; }
    { const set = (v) => { «place» = v }; «statement» set(«text»); }
    { const get = () => «place»; «statement» «variable» = get(); }
    { const all = []; for (let i = 0; i < 2; i++) all.push(() => «text» + i); «effect» «variable» = all[0]() + all[1](); }
    { const o = { v: "", get w() { «effect» return this.v }, set w(v) { this.v = v + «constant» } }; o.w = «text»; «variable» = o.w; }
    { const o = { toString() { «effect» return «text» } }; «variable» += o; }
    { const o = { valueOf: () => «text», toString: () => «constant» }; «variable» = o + "" + String(o); }
    { class A { v = «text»; m(p) { return this.v + p } } class B extends A { m(p) { return super.m(p) + «text» } } «variable» = new («test» ? A : B)().m(«text»); }
    { class A { #v; static k = «constant»; constructor(v) { this.#v = v } get v() { return this.#v + A.k } } «variable» = new A(«text»).v; }
    { function P(v) { this.v = v } P.prototype.m = function () { return «text» + this.v }; «variable» = new P(«text»).m(); }
    { function* g() { yield «text»; «effect» yield «text» } for (const v of g()) { y += v; if («test») break } }
    { function* g(v) { yield* v.split(«letter») } «variable» = [...g(«text»)].join("+"); }
    { const g = function (p) { arguments[0] = «text»; return p }; «variable» = g(«text»); }
    { const g = (p, ...rest) => p + rest.join(); «variable» = g.apply(null, [«text», «text»]) + g.bind(null, «text»)(); }
    { const m = new Map([[«constant», «text»]]); «variable» = m.get(«name») ?? «text»; }
    { const o = {}; o[«name»] = «text»; «variable» = String(o.a); }
    lib.change(box, «text»);
    lib.each((v) => { «place» = v }, «text»);
    lib.remember(«text»);
    «variable» += lib.recall();
    calls++;
    seen.add(«text»);
    table[«letter»] = «text»;
    if (cache.key === s) return cache.last; cache.key = s;
    «place» ||= «text»;
    console.log(«text»);`),
};

let fresh = 0;

function write(name, depth) {
  const rules = RULES[name];
  // Deep down only the rules without parts of their own kind are taken, so that the writing ends.
  const simple = rules.filter((rule) => !/«(text|test|number|pieces|statement|effect|library|loop)»/.test(rule));
  const rule = pick(depth <= 0 && simple.length > 0 ? simple : rules);
  const suffix = fresh++;
  return rule.replace(/label#/g, `label${suffix}`).replace(/«(\w+)»/g, (_, part) => {
    return write(part, part === "loop" || part === "library" ? depth : depth - 1);
  });
}

const SHARED = {
  lib: 'const lib = require("./library.js");',
  path: 'const path = require("path");',
  table: 'const table = { "<": "&lt;", "&": "&amp;", a: "A" };',
  kept: 'let kept = "";',
  calls: "let calls = 0;",
  cache: 'const cache = { key: null, last: "" };',
  seen: 'const seen = new Set(["a"]);',
  sticky: "const sticky = /[a<]/g;",
  helper: 'function helper(v) { return v.replace(/</g, "") }',
};

const LIBRARY = `let memory = "";
exports.wrap = (v) => "(" + v + ")";
exports.change = (o, v) => { o.a = v };
exports.each = (f, v) => { f(v); f(v + v) };
exports.remember = (v) => { memory = v };
exports.recall = () => memory;
`;

function program() {
  const statements = Array.from({ length: 1 + below(3) }, () => write("statement", 1 + below(3)));
  const body = [...statements, `return ${pick(["x", "x", "x + y", write("text", 2)])};`].join("\n  ");
  const shared = Object.keys(SHARED).filter((name) => new RegExp(`\\b${name}\\b`).test(body));
  const other = shared.includes("kept") && below(3) === 0 ? ["exports.other = (v) => { kept = v };"] : [];
  return [
    ...(below(2) ? ['"use strict";'] : []),
    ...shared.map((name) => SHARED[name]),
    ...other,
    "exports.f = function (s) {",
    '  let x = s, y = "", n = 0, box = { a: s, b: "b" }, alias = { a: "", b: "" }, list = [s];',
    `  ${body}`,
    "};\n",
  ].join("\n");
}

function load(source) {
  const exported = {};
  const imported = (name) => (name === "path" ? require("path") : load(LIBRARY));
  new Function("exports", "require", "console", source)(exported, imported, { log() {} });
  return exported;
}

const units = (text) => text.split("").map((unit) => unit.charCodeAt(0));
const PIECES = ["a", "a", "b", "ab", "<", "<", "&", "/", "/", ".", "..", "../", " ", "A", "1", ">", "%41", "$&", "\n"];
const RARE = ["é", "😀", "\ud83d", "ß", "constructor", "//", "\\", '"', "http:", "&lt;", "-", "0x", "\u212a", "%"];

function call(module, longest) {
  const input = Array.from({ length: below(longest + 1) }, () => pick(below(8) ? PIECES : RARE)).join("");
  try {
    return [units(input), units(String(module.f(input)))];
  } catch {
    return [units(input), null];
  }
}

for (let count = Number(process.argv[3]); count > 0; count--) {
  const source = program();
  const first = [1, 2, 3, 4, 6, 6].map((longest) => call(load(source), longest));
  const module = load(source);
  const later = [2, 2, 2, 4, 4].map((longest) => (module.other?.("<k"), call(module, longest)));
  const isShort = [...first, ...later].every(([, output]) => !output || output.length < 2000);
  console.log(JSON.stringify({ source, library: LIBRARY, first: isShort ? first : [], later: isShort ? later : [] }));
}
