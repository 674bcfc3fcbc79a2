// Each function that starts a line uses one model of a library, and is compared with node.
const path = require("path");

function quoted(a) { return JSON.stringify(a); }
function serialised(a, b) { return JSON.stringify({ list: [a, 1, null, undefined], b }); }
function parsed(a) { return String(JSON.parse(`"${a}"`)); }
function component(a) { return encodeURIComponent(a); }
function address(a) { return encodeURI(a); }
function decodedComponent(a) { return decodeURIComponent(a); }
function decodedAddress(a) { return decodeURI(a); }
function escaped(a) { return escape(a); }
function unescaped(a) { return unescape(a); }
function composed(a) { return a.normalize(); }
function decomposed(a) { return a.normalize("NFKD"); }
function wellFormed(a) { return a.toWellFormed() + a.isWellFormed(); }
function decimal(a) { return String(parseInt(a, 10)); }
function hexadecimal(a) { return String(parseInt(a, 16)); }
function anyRadix(a) { return String(parseInt(a)); }
function number(a) { return String(Number(a)); }
function formatted(a) { return a.length.toString(2) + (a.codePointAt(0) ?? 0).toString(16); }
function basename(a) { return path.basename(a); }
function dirname(a) { return path.dirname(a); }
function extname(a) { return path.extname(a); }
function normalised(a) { return path.normalize(a); }
function joined(a, b) { return path.join(a, b); }
function resolved(a) { return path.resolve("/base", a); }
function absolute(a) { return path.isAbsolute(a); }
function scheme(a) { return new URL(a).protocol; }
function schemeWithBase(a) { return new URL(a, "https://site.example/page").protocol; }
function host(a) { return new URL(a, "https://site.example/page").host; }
function hostname(a) { return new URL(a).hostname; }
function origin(a) { return new URL(a, "https://site.example").origin; }
function parses(a) { return URL.canParse(a); }
