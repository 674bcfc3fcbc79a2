// `Object`. A member's flags are 1 for read-only, 2 for not enumerable and 4 for not configurable.

function Object(value) {
  if (new.target && new.target !== globalThis.Object) return {};
  return value === undefined || value === null ? {} : $toObject(value);
}

function Object_keys(value) {
  const keys = [];
  for (const key of $enumerableKeys($toObject(value))) if (typeof key === "string") $add(keys, key);
  return keys;
}

function $eachMember(value, visit, withSymbols) {
  const object = $toObject(value);
  const hasAccessors = $enumerableKeys(object).some((key) => $classOf(object) !== "Module" && $own(object, key).length === 3);
  // A getter can hide a later member, or show one.
  const keys = hasAccessors ? $ownKeys(object) : $enumerableKeys(object);
  for (const key of keys) {
    if (typeof key !== "string" && !withSymbols) continue;
    if (!hasAccessors || $call(Object.prototype.propertyIsEnumerable, object, key)) visit(key, object[key]);
  }
}

function Object_values(object) {
  const values = [];
  $eachMember(object, (key, value) => $add(values, value));
  return values;
}

function Object_entries(object) {
  const entries = [];
  $eachMember(object, (key, value) => $add(entries, [key, value]));
  return entries;
}

function Object_assign(target, ...sources) {
  const object = $toObject(target);
  for (const source of sources) {
    if (source !== undefined && source !== null) $eachMember(source, (key, value) => { object[key] = value; }, true);
  }
  return object;
}

function Object_fromEntries(entries) {
  const object = {};
  for (const entry of entries) {
    if (!$isObject(entry)) $throw("TypeError");
    const key = entry[0];
    $define(object, key, 0, entry[1]);
  }
  return object;
}

function Object_create(prototype, members) {
  if (prototype !== null && !$isObject(prototype)) $throw("TypeError");
  const object = $new("Object", prototype);
  return members === undefined ? object : Object.defineProperties(object, members);
}

function Object_getPrototypeOf(value) { return $prototypeOf(value); }
function Object_prototype___proto__() { return $prototypeOf(this); }

function $setPrototypeMember(prototype) {
  if (this === undefined || this === null || prototype === null || $isObject(prototype)) Object.setPrototypeOf(this, prototype);
}

function Object_setPrototypeOf(object, prototype) {
  if (object === undefined || object === null || (prototype !== null && !$isObject(prototype))) $throw("TypeError");
  if (!$isObject(object) || $prototypeOf(object) === prototype) return object;
  if ($integrity(object) !== undefined || object === prototype || (prototype !== null && $inherits(prototype, object))) $throw("TypeError");
  return $setPrototype(object, prototype);
}

function $descriptor(given) {
  if (!$isObject(given)) $throw("TypeError");
  const wanted = { __proto__: null };
  if ("enumerable" in given) wanted.enumerable = !!given.enumerable;
  if ("configurable" in given) wanted.configurable = !!given.configurable;
  if ("value" in given) wanted.value = given.value;
  if ("writable" in given) wanted.writable = !!given.writable;
  if ("get" in given && (wanted.get = given.get) !== undefined) $callable(wanted.get);
  if ("set" in given && (wanted.set = given.set) !== undefined) $callable(wanted.set);
  if (("get" in wanted || "set" in wanted) && ("value" in wanted || "writable" in wanted)) $throw("TypeError");
  return wanted;
}

function $defineAs(object, key, wanted) {
  if ($classOf(object) === "Arguments" || ($classOf(object) === "Array" && key === "length")) $refuse("this change to an array or to `arguments`");
  const known = $own(object, key);
  const old = known ?? [7, undefined];
  const wasAccessor = old.length === 3;
  const isAccessor = "get" in wanted || "set" in wanted || (wasAccessor && !("value" in wanted || "writable" in wanted));
  const kept = (name, index) => (name in wanted ? wanted[name] : isAccessor === wasAccessor ? old[index] : undefined);
  const flag = (name, bit) => (name in wanted ? (wanted[name] ? 0 : bit) : old[0] & bit);
  const readOnly = isAccessor ? 0 : wasAccessor && !wanted.writable ? 1 : flag("writable", 1);
  const flags = readOnly | flag("enumerable", 2) | flag("configurable", 4);
  const first = kept(isAccessor ? "get" : "value", 1);
  if (!known && $integrity(object) !== undefined) $throw("TypeError");
  if (known && old[0] & 4) {
    if ((flags & 6) !== (old[0] & 6) || isAccessor !== wasAccessor) $throw("TypeError");
    if (isAccessor ? first !== old[1] || kept("set", 2) !== old[2] : old[0] & 1 && (!readOnly || !Object.is(first, old[1]))) $throw("TypeError");
    if (isAccessor || old[0] & 1) return;
  }
  if (isAccessor) $define(object, key, flags, first, kept("set", 2));
  else $define(object, key, flags, first);
}

function Object_defineProperty(object, name, given) {
  if (!$isObject(object)) $throw("TypeError");
  const key = $toKey(name);
  $defineAs(object, key, $descriptor(given));
  return object;
}

function Object_defineProperties(object, members) {
  if (!$isObject(object)) $throw("TypeError");
  const all = [];
  $eachMember(members, (key, given) => $add(all, [key, $descriptor(given)]), true);
  for (const pair of all) $defineAs(object, pair[0], pair[1]);
  return object;
}

function Object_getOwnPropertyDescriptor(value, key) {
  if ($classOf(value) === "Arguments" || $classOf(value) === "Error") $refuse("the attributes of this member");
  const own = $own($toObject(value), key);
  if (own === undefined) return undefined;
  const enumerable = !(own[0] & 2);
  const configurable = !(own[0] & 4);
  if (own.length === 3) return { get: own[1], set: own[2], enumerable, configurable };
  return { value: own[1], writable: !(own[0] & 1), enumerable, configurable };
}

function Object_getOwnPropertyDescriptors(value) {
  const all = {};
  for (const key of $ownKeys($toObject(value))) $define(all, key, 0, Object.getOwnPropertyDescriptor(value, key));
  return all;
}

function Object_getOwnPropertyNames(value) { return $ownKeys($toObject(value)).filter((key) => typeof key === "string"); }
function Object_getOwnPropertySymbols(value) { return $ownKeys($toObject(value)).filter((key) => typeof key === "symbol"); }
function Object_hasOwn(value, key) { return $hasOwn($toObject(value), key); }
function Object_is(one, other) { return one === other ? one !== 0 || 1 / one === 1 / other : one !== one && other !== other; }

function Object_preventExtensions(value) { return $isObject(value) ? $lock(value, 0) : value; }
function Object_seal(value) { return $isObject(value) ? $lock(value, 4) : value; }
function Object_freeze(value) { return $isObject(value) ? $lock(value, 5) : value; }
function Object_isExtensible(value) { return $isObject(value) && $classOf(value) !== "Module" && $integrity(value) === undefined; }
function Object_isSealed(value) { return $isLocked(value, 4); }
function Object_isFrozen(value) { return $isLocked(value, 5); }

function $isLocked(value, flags) {
  if (!$isObject(value)) return true;
  if ($integrity(value) === undefined) return false;
  return $ownKeys(value).every((key) => (($own(value, key)[0] | ($own(value, key).length === 3)) & flags) === flags);
}

function Object_prototype_hasOwnProperty(name) {
  const key = $toKey(name);
  return $hasOwn($toObject(this), key);
}

function Object_prototype_propertyIsEnumerable(name) {
  const key = $toKey(name);
  const own = $own($toObject(this), key);
  return own !== undefined && !(own[0] & 2);
}

function Object_prototype_isPrototypeOf(value) { return $isObject(value) && $inherits(value, $toObject(this)); }
function Object_prototype_valueOf() { return $toObject(this); }
function Object_prototype_toLocaleString() { return this.toString(); }

function Object_prototype_toString() {
  if (this === undefined) return "[object Undefined]";
  if (this === null) return "[object Null]";
  if (typeof this === "symbol") return "[object Symbol]";
  const object = $toObject(this);
  const kind = $classOf(object);
  if (kind === "Module" || object === globalThis) $refuse("the tag of this object");
  if (kind === "function") $prototypeOf(object);
  const tag = object[Symbol.toStringTag];
  if (typeof tag === "string") return `[object ${tag}]`;
  if (kind === "function") return "[object Function]";
  return `[object ${["Array", "Arguments", "Error", "Boolean", "Number", "String", "RegExp"].includes(kind) ? kind : "Object"}]`;
}
