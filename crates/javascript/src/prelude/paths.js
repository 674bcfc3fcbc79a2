// Node's `path` on POSIX, and `URL`.

function $pathText(value) {
  $assume("paths are those of POSIX");
  return $isString(value) ? value : typeof value === "string" ? value : $throw("TypeError");
}

// Exact on constants and on paths that are normal already. Any other gives some normal path of its letters.
function $path_normalize(value) {
  const path = $pathText(value);
  if (path === "") return ".";
  const isAbsolute = path[0] === "/";
  if (!$isConstant(path)) {
    if (!/\/\/|(^|\/)\.\.?(\/|$)/.test(path)) return path;
    const what = "the normal form of a path";
    if (isAbsolute) return $someString(/^(?![^]*(\/\/|\/\.\.?(\/|$)))\//, what, path);
    return $someString(/^(\.\/?|(\.\.\/)*(\.\.|(?![^]*(\/\/|\/\.\.?(\/|$)))(?!\.\.?(\/|$))[^/][^]*)|(\.\.\/)+)$/, what, path, ".");
  }
  const parts = [];
  for (const part of path.split("/")) {
    if (part === "" || part === ".") continue;
    if (part !== "..") parts.push(part);
    else if (parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (!isAbsolute) parts.push(part);
  }
  const body = parts.join("/") || (isAbsolute ? "" : ".");
  return (isAbsolute ? "/" : "") + body + (body !== "" && path.endsWith("/") ? "/" : "");
}

function $path_isAbsolute(path) { return $pathText(path).startsWith("/"); }

function $path_join(...parts) {
  let joined = "";
  for (const part of parts) if ($pathText(part) !== "") joined += (joined === "" ? "" : "/") + part;
  return $path.normalize(joined);
}

function $path_resolve(...parts) {
  let joined = "";
  for (let index = parts.length - 1; index >= 0 && !joined.startsWith("/"); index--) {
    if ($pathText(parts[index]) !== "") joined = parts[index] + (joined === "" ? "" : "/") + joined;
  }
  if (!joined.startsWith("/")) joined = $someString(/^\//, "the working directory") + "/" + joined;
  return $path.normalize(joined).replace(/(?<=[^])\/$/, "");
}

function $path_basename(path, suffix) {
  const name = $pathText(path).replace(/\/+$/, "").replace(/^[^]*\//, "");
  if (suffix === undefined || $pathText(suffix) === "") return name;
  if (suffix.includes("/") || name === "" || suffix.endsWith(name)) $refuse("this suffix for `basename`");
  return name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name;
}

function $path_dirname(value) {
  const path = $pathText(value);
  if (!/[^]\/+[^/]/.test(path)) return path.startsWith("/") ? "/" : ".";
  const front = path.replace(/\/[^/]+\/*$/, "");
  return front === "/" ? "//" : front;
}

function $path_extname(path) {
  const name = $path.basename(path);
  return name === ".." || !/[^]\./.test(name) ? "" : name.replace(/^[^]*\./, ".");
}

// The scheme and the host of a URL, after the WHATWG's parser. A host is exact if it is a plain domain.
// Of the other parts only the letters are known.
function $parseUrl(given, base) {
  const what = "a URL's unusual host or port";
  let rest = given.replace(/^[\0- ]+|[\0- ]+$/g, "").replace(/[\t\n\r]/g, "");
  const hasScheme = /^[a-z][a-z0-9+.-]*:/i.test(rest);
  if (!hasScheme && !base) return null;
  let protocol = base?.protocol;
  if (hasScheme) {
    protocol = rest.replace(/:[^]*/, ":").replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    rest = rest.replace(/^[^:]*:/, "");
  }
  if (!/^(https?|wss?|ftp):$/.test(protocol)) {
    if (hasScheme && protocol !== "file:" && !rest.startsWith("//")) return { protocol, hostname: "", port: "" };
    return $unknownBoolean(what) ? null : { protocol, hostname: $someString(/^[!-~]*$/, what), port: $someString(/^\d*$/, what) };
  }
  if (base && (!hasScheme || protocol === base.protocol) && !/^[/\\]{2}/.test(rest)) return base;
  const authority = rest.replace(/^[/\\]+/, "").replace(/[/\\?#][^]*/, "").replace(/^[^]*@/, "");
  if (authority === "") return null;
  const isPlain = /^[\w.-]+(:([1-9]\d{0,3})?)?$/.test(authority) && !/(^|\.)xn--|(^|\.)(\d+|0x[0-9a-f]*)\.?(:|$)/i.test(authority);
  if (!isPlain) return $unknownBoolean(what) ? null : { protocol, hostname: $someString(/^[^\0- #%/<>?@A-Z\\^|\x7f-\uffff]+$/, what), port: $someString(/^\d*$/, what) };
  const port = authority.replace(/^[^:]*:?/, "");
  const isUsual = port === "80" ? /^(http|ws):/.test(protocol) : port === "443" ? /^(https|wss):/.test(protocol) : port === "21" && protocol === "ftp:";
  return { protocol, hostname: authority.replace(/:[^]*/, "").replace(/[A-Z]/g, (letter) => letter.toLowerCase()), port: isUsual ? "" : port };
}

function $urlParts(given, base) {
  const text = $toString(given);
  if (base === undefined) return $parseUrl(text, undefined);
  const parts = $classOf(base) === "URL" ? $primitiveOf(base) : $parseUrl($toString(base), undefined);
  return parts && $parseUrl(text, parts);
}

function URL(given, base) {
  if (!new.target) $throw("TypeError");
  return $hold($new("URL"), $urlParts(given, base) ?? $throw("TypeError"));
}

function URL_canParse(given, base) {
  if (arguments.length === 0) $throw("TypeError");
  return $urlParts(given, base) !== null;
}

function $urlOf(url) { return $primitiveOf($as(url, "URL")); }
function $isSpecial(url) { return /^(https?|wss?|ftp):$/.test(url.protocol); }

function URL_prototype_protocol() { return $urlOf(this).protocol; }
function URL_prototype_hostname() { return $urlOf(this).hostname; }
function URL_prototype_port() { return $urlOf(this).port; }
function $hostOf(url) { return url.hostname + (url.port === "" ? "" : ":" + url.port); }
function URL_prototype_host() { return $hostOf($urlOf(this)); }

function URL_prototype_origin() {
  const url = $urlOf(this);
  if ($isSpecial(url)) return `${url.protocol}//${$hostOf(url)}`;
  return url.protocol === "blob:" ? $someString(/^[!-~]+$/, "the origin of a blob") : "null";
}

function URL_prototype_pathname() { return $someString($isSpecial($urlOf(this)) ? /^\/[^\0- "#<>?\\`{}\x7f-\uffff]*$/ : /^[ -~]*$/, "the path of a URL"); }
function URL_prototype_search() { return $someString(/^(\?[^\0- "#<>\x7f-\uffff]+)?$/, "the query of a URL"); }
function URL_prototype_hash() { return $someString(/^(#[^\0- "<>`\x7f-\uffff]+)?$/, "the fragment of a URL"); }

function $hrefOf(url) {
  if (!$isSpecial(url)) return url.protocol + $someString(/^[ -~]*$/, "the text of a URL");
  const user = $someString(/^([^\0- "#/<>?@\\`{}\x7f-\uffff]+@)?$/, "the user of a URL");
  return `${url.protocol}//${user}${$hostOf(url)}${$someString(/^\/[^\0- "<>\x7f-\uffff]*$/, "the text of a URL")}`;
}

function URL_prototype_href() { return $hrefOf($urlOf(this)); }
function URL_prototype_toString() { return $hrefOf($urlOf(this)); }
function URL_prototype_toJSON() { return $hrefOf($urlOf(this)); }
