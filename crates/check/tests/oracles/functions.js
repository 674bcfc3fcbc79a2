// Each function that starts a line is compared with node, on two random strings.
const table = { "<": "&lt;", "&": "&amp;", "'": "&#39;" };
const reverse = Object.fromEntries(Object.entries(table).map(([letter, entity]) => [entity, letter]));
const special = new RegExp(`[${Object.keys(table).join("")}]`, "g");
const pairs = [[/&/g, "&amp;"], ["<", "&lt;"], [/ +/g, " "]];
const map = new Map([["a", "1"], ["b", "2"]]);
const { replace } = "";
const escape = (text) => text.replace(special, (letter) => table[letter]);
class Tools {
  static mark = "#";
  static wrap(text) { return this.mark + text + Tools.mark; }
}

function joined(a, b) { return "" + a + `<${b}|${1 + 2}>` + String(a).concat(b, null) + [a, b].join("-"); }
function branches(a, b) {
  let result = a;
  if (a.startsWith("a") || b.endsWith("<")) result += "1";
  else if (!b) return "empty";
  else if (a.includes(b) && a !== b) { result = b + result; result += result; }
  return a.length > 2 ? result : result + a.length;
}
function switched(a, b) {
  let result = "";
  switch (a) {
    case "a": result += "1";
    case "b": result += "2"; break;
    default: result += "3";
    case "<": if (b === "") return "early"; result += "4"; break;
    case b: result += "5";
  }
  return result;
}
function throwing(a, b) { if (/^[ab]/.test(a)) throw new Error("no"); return b.match(/(\w)(a*)/)[2]; }
function notAlwaysText(a, b) { return a ? (b.length === 1 ? null : a < b) : undefined; }
function defaults(a, b, options = { end: "." }) { return (a || b) + (options.end ?? "") + (options.more?.deeper ?? "!"); }
function overPairs(a) { for (const [from, to] of pairs) a = a.replaceAll(from, to); return a; }
function overIndices(a) { for (var i = 0; i < pairs.length; i++) { if (i === 1) continue; a = a.replace(pairs[i][0], pairs[i][1]); } return a + i; }
function overKeys(a) { for (const key in table) { if (a === key) break; a = a.split(key).join(table[key]); } return a; }
function reduced(a) { return pairs.reduce((text, pair) => text.replace(...pair), a); }
function someOf(a) { return ["<", "&", "a", "b"].some((part) => a.includes(part)) + "" + ["a", "b"].indexOf(a); }
function earlyOut(a) { for (let i = 0; i < 4; i++) if (a.includes("ab<&"[i])) return "has " + i; return a; }
function closures(a) { const all = []; for (let i = 0; i < 2; i++) all.push(() => a + i); return all.map((one) => one()).join(); }
function tagged(strings, ...values) { if (typeof strings === "string") return escape(strings); return values.map(escape); }
function borrowed(a) { return replace.call(a, /[<&]/g, (letter) => table[letter]) + Tools.wrap(a); }
function lookUp(a) { return table[a] + (a in table) + Object.hasOwn(table, a) + map.get(a) + map.has(a); }
function decoded(a) { return a.replace(/&\w+;/g, (entity) => reverse[entity] || entity); }
function bySwitch(a) { return a.replace(/[<&a]|b+/g, (match) => { switch (match) { case "<": return "1"; case "bb": return "2"; } return `(${match})`; }); }
function byGroups(a) { return a.replace(/(a)|(<)(b)?/g, (_, first, second, third) => (first ? "1" : second + third)); }
function fields(a, b) { const values = { a: b }; return a.replace(/\{\{(\w+)\}\}/g, (_, name) => values[name]); }
function ignoring(a, b) { return a.replace(/a+/g, () => escape(b)); }
function byCode(a) { return a.replace(/[<&']/g, (letter) => "&#x" + letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0") + ";"); }
function byAnyCode(a) { return a.replace(/[^\w ]/g, (letter) => `&#${letter.charCodeAt(0)};`); }
function longLoop(a) { return a.replace(/([<&]+|a(?!b)){1,200}/g, (all, last) => `[${all.length}${last}]`); }
function counted(a) { let count = 0; return "a-b".replace(/\w/g, (letter, offset) => a + letter + offset + count++); }
function liveOnce(a, b) { return a.replace(/(a)(b)?|</, b); }
function liveAll(a, b) { return a.replaceAll("a", b); }
function liveNamed(a, b) { return a.replace(/(?<x>[ab])/g, b); }
function liveInConstant(a, b) { return "1{{a}}2{{a}}3{{b}}".replace(/\{\{(a)\}\}/g, a).replace("{{b}}", b); }
function variablePattern(a, b) { return a.replace(b, "[$&$$]") + a.replaceAll(b, () => "$&") + a.split(b).join("-"); }
function swapped(a) { return a.replace(/(\w+)(\W+)/, "$2$1") + a.replace(/[<']/g, "$&$&") + a.replace(/(a+)(.)/g, "$2$1"); }
function splitting(a, b) { return a.split(/\s*(<)|&/).join(b) + a.split("/")[0] + a.split("").join(".") + a.split("").reverse().join(""); }
function trimmed(a, b) { return a.trim() + "|" + b.trimStart() + "|" + b.trimEnd() + a.toUpperCase(); }
function sliced(a) { return [a.slice(1), a.slice(-2), a.slice(1, -1), a.slice(-3, -1), a.slice(-3, 2), a.slice(1, 3), a.substring(3, 1), a.substr(-3, 2)].join("|"); }
function searched(a, b) {
  const at = a.indexOf(b, 1);
  return [at, a.slice(0, at), a.substring(at + 1), a.lastIndexOf("a"), a.search(/[<&]/), a.startsWith(b, 1), a.endsWith(b, 2)].join("|");
}
function letters(a) { return [a[0], a.charAt(1), a.at(-1), a.charCodeAt(2), a.padEnd(3, "xy"), a.repeat(2)].join("|"); }
function testThenReplace(a) { return special.test(a) ? a.replace(special, "") : a + "."; }
function untilNoneLeft(a) { while (a.includes("../")) a = a.replace("../", ""); return a; }
function untilUnchanged(a) { let before; do { before = a; a = a.replace(/a[ab]/, "b"); } while (a !== before); return a; }
