// The parts of the language itself that are shorter in JavaScript.
// Each function is read on its own. It ends on its first line, or at the first `}` that starts a line.

function $toPrimitive(object, hint) {
  const own = object[Symbol.toPrimitive];
  if (own !== undefined && own !== null) {
    const result = $call(own, object, hint);
    return $isObject(result) ? $throw("TypeError") : result;
  }
  for (let turn = 0; turn < 2; turn++) {
    const method = object[(hint === "string") === (turn === 0) ? "toString" : "valueOf"];
    if (typeof method === "function") {
      const result = $call(method, object);
      if (!$isObject(result)) return result;
    }
  }
  $throw("TypeError");
}

function $callable(value) { return typeof value === "function" ? value : $throw("TypeError"); }

function $instanceOf(value, type) {
  if (!$isObject(type)) $throw("TypeError");
  const test = type[Symbol.hasInstance];
  if (test === undefined || test === null) return $call(Function.prototype[Symbol.hasInstance], $callable(type), value);
  return !!$call(test, type, value);
}

function Function_prototype_$hasInstance(value) {
  if (typeof this !== "function" || !$isObject(value)) return false;
  if ($isBound(this)) $refuse("`instanceof` with a bound function");
  const prototype = this.prototype;
  return $isObject(prototype) ? $inherits(value, prototype) : $throw("TypeError");
}

function $inherits(value, prototype) {
  for (let link = $prototypeOf(value); link !== null; link = $prototypeOf(link)) {
    if ($isUnknown(link) || $isUnknown(prototype)) return $unknownBoolean("the prototypes of a value that is not known");
    if (link === prototype) return true;
  }
  return false;
}

function* $steps(iterator) {
  if (!$isObject(iterator)) $throw("TypeError");
  if ("return" in iterator) $refuse("an iterator with `return`");
  const next = iterator.next;
  while (true) {
    const step = $call(next, iterator);
    if (!$isObject(step)) $throw("TypeError");
    if (step.done) return;
    yield step.value;
  }
}

function $Generator_prototype_$iterator() { return this; }

function* $keysIn(object) {
  if (object === undefined || object === null) return;
  const whole = $toObject(object);
  const keys = [];
  for (let link = whole; link !== null; link = $prototypeOf(link)) {
    for (const key of $enumerableKeys(link)) {
      let owner = whole;
      while (!$hasOwn(owner, key)) owner = $prototypeOf(owner);
      if (typeof key === "string" && owner === link) $add(keys, key);
    }
  }
  for (const key of keys) if (key in whole) yield key;
}

// The first `count` values, and then an array of the others.
function $take(source, count, withRest) {
  const values = [];
  if ($isPlain(source) && source[Symbol.iterator] === Array.prototype.values) {
    for (let index = 0; index < count; index++) $add(values, source[index]);
    if (withRest) $add(values, $isOpen(source) ? $part(source, count) : [...$part(source, count)]);
    return values;
  }
  if (count === 0 && !withRest) $refuse("an empty pattern for this value");
  const rest = [];
  for (const value of source) {
    $add(values.length < count ? values : rest, value);
    if (values.length === count && !withRest) break;
  }
  while (values.length < count) $add(values, undefined);
  $add(values, rest);
  return values;
}

function $copyMembers(target, source, taken) {
  if (source === undefined || source === null) return target;
  const whole = $toObject(source);
  keys: for (const key of $enumerableKeys(whole)) {
    for (const other of taken) if (typeof other === "symbol" ? other === key : $toString(other) === key) continue keys;
    if ($hasOwn(whole, key)) $define(target, key, 0, whole[key]);
  }
  return target;
}

function $argumentList(list) {
  if (!$isObject(list)) $throw("TypeError");
  if ($isOpen(list) || $isUnknown(list)) $refuse("a number of arguments that depends on the input");
  const values = [];
  for (let index = 0, count = $length(list); index < count; index++) $add(values, list[index]);
  return values;
}

function $enumMember(object, name, value) {
  object[name] = value;
  if (typeof value !== "string") object[value] = name;
}

// What `import` makes of a CommonJS module. TypeScript honours the mark of a compiled ES module.
function $namespaceOf(exports, isCompiled) {
  const namespace = { __proto__: $isObject(exports) ? exports : null };
  if ($isObject(exports) && !$isUnknown(exports) && $classOf(exports) === "Object" && exports !== $path) {
    try { $copyMembers(namespace, exports, []); } catch {}
  }
  $define(namespace, "default", 0, isCompiled && exports?.__esModule ? exports.default : exports);
  return namespace;
}

function $error(type, message, options) {
  const error = $new("Error", type.prototype);
  if (message !== undefined) $define(error, "message", 2, $toString(message));
  if ($isObject(options) && "cause" in options) $define(error, "cause", 2, options.cause);
  return error;
}

function Error(message, options) { return $error(globalThis.Error, message, options); }
function TypeError(message, options) { return $error(globalThis.TypeError, message, options); }
function RangeError(message, options) { return $error(globalThis.RangeError, message, options); }
function SyntaxError(message, options) { return $error(globalThis.SyntaxError, message, options); }
function ReferenceError(message, options) { return $error(globalThis.ReferenceError, message, options); }
function URIError(message, options) { return $error(globalThis.URIError, message, options); }
function EvalError(message, options) { return $error(globalThis.EvalError, message, options); }

function Error_captureStackTrace(error) {
  if ($classOf(error) !== "Error") $define(error, "stack", 2, $someString(/^/, "the text of an error"));
}

function Error_prototype_toString() {
  if (!$isObject(this)) $throw("TypeError");
  let name = this.name;
  name = name === undefined ? "Error" : $toString(name);
  let message = this.message;
  message = message === undefined ? "" : $toString(message);
  return name === "" ? message : message === "" ? name : `${name}: ${message}`;
}

function $wrapped(value, type) {
  if (typeof value === type) return value;
  return $isObject(value) && typeof $primitiveOf(value) === type && $classOf(value) !== "URL" ? $primitiveOf(value) : $throw("TypeError");
}

function Boolean(value) { return new.target ? $toObject(!!value) : !!value; }
function Boolean_prototype_valueOf() { return $wrapped(this, "boolean"); }
function Boolean_prototype_toString() { return $toString($wrapped(this, "boolean")); }

function Number(value) {
  const number = arguments.length === 0 ? 0 : $toNumber(value);
  return new.target ? $toObject(number) : number;
}

function Number_prototype_valueOf() { return $wrapped(this, "number"); }
function Number_prototype_toString(radix) { return $digits($wrapped(this, "number"), radix); }
function Number_isNaN(value) { return typeof value === "number" && value !== value; }
function Number_isFinite(value) { return typeof value === "number" && value > -Infinity && value < Infinity; }
function Number_isInteger(value) { return Number.isFinite(value) && Math.floor(value) === value; }
function Number_isSafeInteger(value) { return Number.isInteger(value) && Math.abs(value) <= Number.MAX_SAFE_INTEGER; }
function isNaN(value) { return Number.isNaN($toNumber(value)); }
function isFinite(value) { return Number.isFinite($toNumber(value)); }

function Math_abs(value) {
  const number = $toNumber(value);
  return number > 0 ? number : 0 - number;
}

function Math_sign(value) {
  const number = $toNumber(value);
  return number > 0 ? 1 : number < 0 ? -1 : number;
}

function Symbol_prototype_description() { return typeof this === "symbol" ? $primitiveOf(this) : $throw("TypeError"); }
function Symbol_prototype_valueOf() { return typeof this === "symbol" ? this : $throw("TypeError"); }
function Symbol_prototype_toString() { return typeof this === "symbol" ? `Symbol(${$primitiveOf(this) ?? ""})` : $throw("TypeError"); }

function Reflect_apply(target, receiver, list) { return $call($callable(target), receiver, ...$argumentList(list)); }
function Reflect_has(object, key) { return key in object; }
