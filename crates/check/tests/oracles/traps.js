// Modules whose `f` is easy to misread. Each gives "<" for the input "<" once `before` has run. The reading
// must allow that, unless it states the assumption that `before` breaks.
"use strict";

const traps = [
  { module: `function f(s) { const u = new URL("http://a.example/"); u.hash = s; u.protocol = "ws"; return u.protocol === "ws:" ? s : "" }` },
  { module: `const c = { on: true }; let last; exports.last = () => last; function f(s) { last = c; return c.on ? "" : s }`,
    before: `m.f(""); m.last().on = false`, assumes: "nobody changes" },
  { module: `let on = true, hook; exports.off = () => hook(); function g() { on = false } function f(s) { hook = g; return on ? "" : s }`,
    before: `m.f(""); m.off()` },
  { module: `const c = { on: true }; function f(s) { if (!s) throw c; return c.on ? "" : s }`,
    before: `try { m.f("") } catch (c) { c.on = false }` },
  { module: `const c = { on: true }; function f(s) { return s ? (c.on ? "" : s) : c }`, before: `m.f("").on = false` },
  { module: `exports.off = () => { require("./settings").on = false }; function f(s) { return require("./settings").on ? "" : s }`,
    before: `m.off()`, assumes: "which the call loads" },
  { module: `const c = require("./settings"); new Promise(() => { require("./settings").on = false }); function f(s) { return c.on ? "" : s }` },
  { module: `exports.off = () => { const p = String.prototype; p.trim = p.toString }; function f(s) { return (" " + s).trim() === s ? "" : s }`,
    before: `m.off()`, assumes: "nobody changes the built-ins" },
  { module: `const r = /</g; exports.off = () => { r.compile(">", "g") }; function f(s) { return s.replace(r, "") }`,
    before: `m.off()`, assumes: "nobody changes `r`" },
  { module: `Reflect.set(String, "fromCharCode", () => "<"); function f(s) { return String.fromCharCode(97) }`, assumes: "built-ins" },
  { module: `Reflect.getPrototypeOf(Object("")).link = 0; function f(s) { return "".link ? "" : s }`, assumes: "built-in" },
  { module: `require("vm").runInThisContext("escape = String"); function f(s) { return escape(s) }`, assumes: "`vm`" },
  { module: `function f(s) { try { console.log("%s", { toString() { throw s } }) } catch (e) { return e } return "" }` },
  { module: `function f(s) { const a = [s ? { toString() { a[1] = s; return "" } } : "", "b"]; return a.join("") }` },
  { module: `function f(s) { let x = 0; for (const c of s.repeat(5000)) x += 2 ** 41; return x + 1 === x ? s : "" }` },
  { module: `function f(s) { let x = 9007199254740991; for (let i = 0; i <= s.length; i++) x++; return x + 1 === x ? s : "" }` },
  { module: `function f(s) { return Set.prototype.union ? "" : s }`, before: `delete Set.prototype.union` },
  { module: `function f(s) { return Object.keys(globalThis).length ? s : "" }` },
  { module: `function f(s) { process.env.A = 1; return process.env.A === 1 ? "" : s }` },
  { module: `let r; async function g() { await 0; return r } async function f(s) { r = ""; try { return g() } finally { r = s } }` },
  { module: `function f(s) { const t = s.slice(1), c = t.charAt(0) === "" ? 60 : t.charCodeAt(0); return t === "" ? String.fromCharCode(c) : "" }` },
  { module: `function f(s) { try { new URL(s); return "" } catch (e) { return e.code === "ERR_INVALID_URL" ? s : "" } }` },
  { module: `function f(s) { try { return require("./failing").on ? "" : "" } catch { return s } }`, assumes: "without an error" },
  { module: `function f(s) { return "" } exports.off = () => { exports.f = (s) => s }`, before: `m.off()`, assumes: "replaces `f`" },
  { module: `function f(s) { exports.f = (s) => s; return "" }`, before: `m.f("")`, assumes: "replaces `f`" },
  { module: `function f(s) { const t = new Set(["a"]); let n = 0; for (const k of t) if (!n++) { t.delete("a"); t.add("a") } return n === 2 ? s : "" }` },
  { module: `function f(s) { const a = [undefined, ""]; const [x = (a[1] = s), y] = a; return y }` },
  { module: `String.prototype[Symbol.replace] = (x) => x; function f(s) { return s.replaceAll("<", "") }` },
  { module: `function f(s) { switch (s) { case "a": let x; default: try { x = 1 } catch { return s } } return "" }` },
  { module: `function f(s) { return "main" in require ? s : "" }` },
  { module: `function f(s) { for (const k in globalThis) return s; return "" }` },
  { module: `exports.off = () => { RegExp.prototype.exec = () => null }; function f(s) { return s.replace(/</g, "") }`,
    before: `m.off()`, assumes: "nobody changes the built-ins" },
  { module: `const t = [true]; Array.prototype.includes = function () { this.pop() }; exports.off = () => { t.includes() }; function f(s) { return t[0] ? "" : s }`,
    before: `m.off()`, assumes: "nobody changes `t`" },
  { module: `"use strict"; function f(s) { return this ? "" : s }`, before: `const { f } = m; m.f = (s) => f(s)`, assumes: "as a method" },
  { module: `let busy = false; function f(s, then) { if (busy) return s; busy = true; try { then() } finally { busy = false } return "" }`,
    before: `const { f } = m; m.f = (s) => { let r; f("", () => { r = f(s) }); return r }`, assumes: "does not call f" },
  { module: `class U extends URL { get hostname() { return "x" } } function f(s) { return new U("http://a").host === "a" ? s : "" }` },
  { module: `function f(s) { for (const k in new URL("http://a")) return s; return "" }` },
  { module: `function f(s) { const r = /./gu; r.lastIndex = 1; return r.exec("😀").index === 0 ? s : "" }` },
  { module: `function f(s) { const made = [], a = [1]; a.constructor = { [Symbol.species]: function () { return made } }; return a.splice(0) === made ? s : "" }` },
  { module: `function f(s) { return [].values().return === undefined && !("throw" in ""[Symbol.iterator]()) ? s : "" }` },
  { module: `function f(s) { try { URL.canParse() } catch { return s } return "" }` },
  { module: `const o = { on: true }, show = new Proxy(() => o + "", {}); o.toString = function () { this.on = false; return "" }; show(); function f(s) { return o.on ? "" : s }` },
];

// Given a folder, writes each trap there, runs it in a process of its own, and prints the list.
const { writeFileSync } = require("fs");
const { execFileSync } = require("child_process");
const folder = process.argv[2];
writeFileSync(`${folder}/settings.js`, "exports.on = true;");
writeFileSync(`${folder}/failing.js`, 'if (!process.env.NO_SUCH_SETTING) throw new Error("no"); exports.on = true;');
const results = traps.map(({ module, before = "", assumes = null }, index) => {
  const file = `${folder}/trap${index}.js`;
  writeFileSync(file, `${module}\nexports.f = f;\n`);
  const script = `const m = require(${JSON.stringify(file)}); ${before}; Promise.resolve(m.f("<")).then((r) => process.stdout.write(r))`;
  return { file, module, assumes, output: String(execFileSync(process.execPath, ["--eval", script])) };
});
console.log(JSON.stringify(results));
