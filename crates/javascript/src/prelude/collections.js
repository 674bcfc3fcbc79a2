// `Map` and `Set`, and their weak kin.

function $collection(target, kind, source) {
  if (!target) $throw("TypeError");
  if (target !== globalThis[kind] && source !== undefined) $refuse("a subclass of a collection that starts with values");
  const collection = $new(kind);
  if (source === undefined || source === null) return collection;
  const isMap = kind === "Map" || kind === "WeakMap";
  for (const item of source) {
    if (!isMap) collection.add(item);
    else if ($isObject(item)) collection.set(item[0], item[1]);
    else $throw("TypeError");
  }
  return collection;
}

function Map(source) { return $collection(new.target, "Map", source); }
function Set(source) { return $collection(new.target, "Set", source); }
function WeakMap(source) { return $collection(new.target, "WeakMap", source); }
function WeakSet(source) { return $collection(new.target, "WeakSet", source); }

function $as(collection, kind) { return $classOf(collection) === kind ? collection : $throw("TypeError"); }
function $weakKey(key) { return $isObject(key) ? key : typeof key === "symbol" ? $refuse("a symbol as a weak key") : $throw("TypeError"); }

function $remove(collection, key) {
  const had = $hasEntry(collection, key);
  $setEntry(collection, key);
  return had;
}

function* $eachEntry(collection, kind) {
  const state = $entryState(collection);
  for (const key of $entryKeys(collection)) {
    const value = $classOf(collection) === "Set" ? key : $entry(collection, key);
    yield kind === "keys" ? key : kind === "values" ? value : [key, value];
    if ($entryState(collection) !== state) $refuse("a loop that changes the collection that it runs over");
  }
}

function $forEachEntry(collection, callback, receiver) {
  $callable(callback);
  for (const entry of $eachEntry(collection, "entries")) $call(callback, receiver, entry[1], entry[0], collection);
}

function Map_prototype_get(key) { return $entry($as(this, "Map"), key); }
function Map_prototype_has(key) { return $hasEntry($as(this, "Map"), key); }
function Map_prototype_set(key, value) { return $setEntry($as(this, "Map"), key, value); }
function Map_prototype_delete(key) { return $remove($as(this, "Map"), key); }
function Map_prototype_clear() { $clearEntries($as(this, "Map")); }
function Map_prototype_size() { return $entryKeys($as(this, "Map")).length; }
function Map_prototype_keys() { return $eachEntry($as(this, "Map"), "keys"); }
function Map_prototype_values() { return $eachEntry($as(this, "Map"), "values"); }
function Map_prototype_entries() { return $eachEntry($as(this, "Map"), "entries"); }
function Map_prototype_forEach(callback, receiver) { $forEachEntry($as(this, "Map"), callback, receiver); }

function Set_prototype_has(key) { return $hasEntry($as(this, "Set"), key); }
function Set_prototype_add(key) { return $setEntry($as(this, "Set"), key, true); }
function Set_prototype_delete(key) { return $remove($as(this, "Set"), key); }
function Set_prototype_clear() { $clearEntries($as(this, "Set")); }
function Set_prototype_size() { return $entryKeys($as(this, "Set")).length; }
function Set_prototype_values() { return $eachEntry($as(this, "Set"), "values"); }
function Set_prototype_entries() { return $eachEntry($as(this, "Set"), "entries"); }
function Set_prototype_forEach(callback, receiver) { $forEachEntry($as(this, "Set"), callback, receiver); }

function WeakMap_prototype_get(key) { return $entry($as(this, "WeakMap"), key); }
function WeakMap_prototype_has(key) { return $hasEntry($as(this, "WeakMap"), key); }
function WeakMap_prototype_set(key, value) { return $setEntry($as(this, "WeakMap"), $weakKey(key), value); }
function WeakMap_prototype_delete(key) { return $remove($as(this, "WeakMap"), key); }

function WeakSet_prototype_has(key) { return $hasEntry($as(this, "WeakSet"), key); }
function WeakSet_prototype_add(key) { return $setEntry($as(this, "WeakSet"), $weakKey(key), true); }
function WeakSet_prototype_delete(key) { return $remove($as(this, "WeakSet"), key); }
