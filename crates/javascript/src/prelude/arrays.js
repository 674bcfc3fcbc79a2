// `Array`. An array is *open* if its length depends on the input; a loop over it becomes a transducer.

function Array(...values) {
  if (values.length !== 1 || typeof values[0] !== "number") return values;
  const made = [];
  made.length = values[0];
  return made;
}

function Array_of(...values) { return this === Array || typeof this !== "function" ? values : $refuse("`of` on another class"); }

function Array_from(source, change, receiver) {
  if (this !== Array && typeof this === "function") $refuse("`from` on another class");
  if (change !== undefined) $callable(change);
  const result = [];
  let index = 0;
  const add = (value) => $add(result, change ? $call(change, receiver, value, index++) : value);
  if ($isObject(source) && !$isPlain(source) && $classOf(source) === "Object" && Symbol.iterator in source) $refuse("`Array.from` of this object");
  if (source[Symbol.iterator] !== undefined) for (const value of source) add(value);
  else for (let at = 0, count = $length(source); at < count; at++) add(source[at]);
  return result;
}

// The array, and a new one for a result. An array of another class would make one of that class.
function $result(list) {
  if (Array.isArray(list) && !$isPlain(list) && ($prototypeOf(list) !== Array.prototype || list.constructor !== Array)) $refuse("a method of this array");
  return [];
}

function $plain(list) { return $isPlain(list) ? list : $refuse("this method on what is no plain array"); }

function $lengthOf(list) {
  const count = $length(list);
  return $isConstant(count) && count > 1000000 ? $refuse("a length as large as this") : count;
}

// Calls `visit` on each value with its index, until it gives true.
function $visit(list, count, visit, withHoles) {
  if ($isOpen(list)) {
    let index = 0;
    for (const value of list) if (visit(value, index++)) return true;
    return false;
  }
  for (let index = 0; index < count; index++) {
    if ((withHoles || index in list) && visit(list[index], index)) return true;
  }
  return false;
}

function $visitBack(list, count, visit, withHoles) {
  for (let index = count - 1; index >= 0; index--) {
    if ((withHoles || index in list) && visit(list[index], index)) return true;
  }
  return false;
}

// Gives `use` the array, its length, and the callback with its `this` and its third argument.
function $withCallback(value, callback, receiver, use) {
  const list = $toObject(value);
  const count = $lengthOf(list);
  $callable(callback);
  return use(list, count, (item, index) => $call(callback, receiver, item, index, list));
}

function Array_prototype_forEach(callback, receiver) {
  $withCallback(this, callback, receiver, (list, count, call) => $visit(list, count, (item, index) => void call(item, index)));
}

function Array_prototype_some(callback, receiver) { return $withCallback(this, callback, receiver, $visit); }

function Array_prototype_every(callback, receiver) {
  return $withCallback(this, callback, receiver, (list, count, call) => !$visit(list, count, (item, index) => !call(item, index)));
}

function Array_prototype_map(callback, receiver) {
  return $withCallback(this, callback, receiver, (list, count, call) => {
    const result = $result(list);
    const isOpen = $isOpen(list);
    $visit(list, count, (item, index) => void (isOpen ? $add(result, call(item, index)) : $define(result, index, 0, call(item, index))));
    if (!isOpen) result.length = count;
    return result;
  });
}

function Array_prototype_filter(callback, receiver) {
  return $withCallback(this, callback, receiver, (list, count, call) => {
    const result = $result(list);
    $visit(list, count, (item, index) => void (call(item, index) && $add(result, item)));
    return result;
  });
}

function $find(value, callback, receiver, visit) {
  const found = [undefined, -1];
  $withCallback(value, callback, receiver, (list, count, call) =>
    visit(list, count, (item, index) => !!call(item, index) && !!$become(found, [item, index]), true),
  );
  return found;
}

function Array_prototype_find(callback, receiver) { return $find(this, callback, receiver, $visit)[0]; }
function Array_prototype_findIndex(callback, receiver) { return $find(this, callback, receiver, $visit)[1]; }
function Array_prototype_findLast(callback, receiver) { return $find(this, callback, receiver, $visitBack)[0]; }
function Array_prototype_findLastIndex(callback, receiver) { return $find(this, callback, receiver, $visitBack)[1]; }

function $reduce(value, given, visit) {
  const list = $toObject(value);
  const count = $lengthOf(list);
  const callback = $callable(given[0]);
  let hasResult = given.length > 1;
  let result = given[1];
  visit(list, count, (item, index) => {
    result = hasResult ? callback(result, item, index, list) : item;
    hasResult = true;
  });
  return hasResult ? result : $throw("TypeError");
}

function Array_prototype_reduce(...given) { return $reduce(this, given, $visit); }
function Array_prototype_reduceRight(...given) { return $reduce(this, given, $visitBack); }

// An index that counts from the end if it is negative, within the array.
function $position(index, count, otherwise) {
  if (index === undefined) return otherwise;
  const whole = $toInteger(index);
  return whole < 0 ? Math.max(count + whole, 0) : Math.min(whole, count);
}

function $search(value, from, isIt, withHoles) {
  const list = $toObject(value);
  const count = $lengthOf(list);
  if (!$isOpen(list) && count === 0) return -1;
  const start = $position(from, count, 0);
  if ($isOpen(list)) {
    let found = -1;
    $visit(list, count, (item, index) => (start === 0 || index >= start) && isIt(item) && ((found = index), true));
    return found;
  }
  for (let index = start; index < count; index++) if ((withHoles || index in list) && isIt(list[index])) return index;
  return -1;
}

function Array_prototype_indexOf(wanted, from) { return $search(this, from, (item) => item === wanted, false); }

function Array_prototype_includes(wanted, from) {
  const known = from === undefined && $isPlain(this) ? $hasPiece(this, wanted) : undefined;
  return known ?? $search(this, from, (item) => item === wanted || (item !== item && wanted !== wanted), true) >= 0;
}

function Array_prototype_lastIndexOf(wanted) {
  const list = $toObject(this);
  const count = $lengthOf(list);
  if (count === 0) return -1;
  const from = arguments.length > 1 ? $toInteger(arguments[1]) : -1;
  for (let index = from < 0 ? count + from : Math.min(from, count - 1); index >= 0; index--) {
    if (index in list && list[index] === wanted) return index;
  }
  return -1;
}

function Array_prototype_at(index) {
  const list = $toObject(this);
  const count = $length(list);
  const whole = $toInteger(index);
  const position = whole < 0 ? count + whole : whole;
  return position >= 0 && position < count ? list[position] : undefined;
}

function Array_prototype_join(given) {
  const list = $toObject(this);
  const count = $lengthOf(list);
  const separator = given === undefined ? "," : $toString(given);
  let text = $isPlain(list) && !$isObject(given) ? $join(list, separator) : undefined;
  if (text !== undefined) return text;
  text = "";
  for (let index = 0; index < count; index++) {
    const item = list[index];
    if (item === list) $refuse("an array that holds itself");
    text += (index === 0 ? "" : separator) + $toString(item ?? "");
  }
  return text;
}

function Array_prototype_toString() {
  const list = $toObject(this);
  const join = list.join;
  return $call(typeof join === "function" ? join : Object.prototype.toString, list);
}

function $push(value, ...items) {
  const list = $toObject(value);
  let count = $lengthOf(list);
  for (const item of items) list[count++] = item;
  return (list.length = count);
}

function Array_prototype_pop() {
  const count = $plain(this).length;
  if (count === 0) return undefined;
  const last = this[count - 1];
  $become(this, $part(this, 0, count - 1));
  return last;
}

function Array_prototype_shift() {
  const first = $plain(this)[0];
  $become(this, $part(this, 1));
  return first;
}

function Array_prototype_unshift(...items) { return $become($plain(this), $joined(items, this)).length; }

function Array_prototype_slice(from, to) {
  const list = $toObject(this);
  const count = $lengthOf(list);
  if ($isOpen(list) && !$isObject(from) && !$isObject(to)) {
    const place = (index) => (index < 0 ? count + index : index);
    return $part(list, place($toInteger(from)), to === undefined ? undefined : place($toInteger(to)));
  }
  const start = $position(from, count, 0);
  const end = $position(to, count, count);
  if ($isPlain(list) && list.length === count) return $part(list, start, end);
  const result = $result(list);
  for (let index = start; index < end; index++) if (index in list) $define(result, index - start, 0, list[index]);
  result.length = Math.max(end - start, 0);
  return result;
}

function Array_prototype_splice(from, removed, ...items) {
  const count = $plain(this).length;
  if ($isObject(from) || $isObject(removed)) $refuse("an object as an index");
  const start = $position(from, count, 0);
  const end = arguments.length === 1 ? count : start + Math.max($toInteger(removed), 0);
  const result = $part(this, start, end);
  $become(this, $joined($part(this, 0, start), items, $part(this, end)));
  return result;
}

function Array_prototype_concat(...others) {
  let result = $result(this);
  for (const part of [$toObject(this), ...others]) {
    if ($isObject(part) && part[Symbol.isConcatSpreadable] !== undefined) $refuse("`Symbol.isConcatSpreadable`");
    result = $joined(result, !Array.isArray(part) ? [part] : $isPlain(part) ? part : $call(Array.prototype.slice, part));
  }
  return result;
}

function Array_prototype_reverse() { return $become($plain(this), $reversed(this)); }
function Array_prototype_toReversed() { return $reversed([...$plain(this)]); }

function Array_prototype_fill(value, from, to) {
  const list = $toObject(this);
  const count = $lengthOf(list);
  const start = $position(from, count, 0);
  for (let index = start, end = $position(to, count, count); index < end; index++) list[index] = value;
  return list;
}

function $flatten(result, list, depth) {
  $visit(list, $lengthOf(list), (item) => void (depth > 0 && Array.isArray(item) ? $flatten(result, item, depth - 1) : $add(result, item)));
  return result;
}

function Array_prototype_flat(depth) { return $flatten([], $plain(this), depth === undefined ? 1 : $toInteger(depth)); }

function Array_prototype_flatMap(callback, receiver) {
  return $withCallback($plain(this), callback, receiver, (list, count, call) => {
    const result = [];
    $visit(list, count, (item, index) => void $flatten(result, [call(item, index)], 1));
    return result;
  });
}

// Engines differ in the calls that they make, so the comparison is taken to be pure and consistent.
function Array_prototype_sort(compare) {
  if (compare !== undefined) $callable(compare);
  if ($isOpen($plain(this))) return compare === undefined ? $become(this, $blurred(this)) : $refuse("sorting a list whose length depends on the input");
  if (compare !== undefined) $assume("the function that `sort` calls only compares");
  const sorted = [];
  for (let index = 0; index < this.length; index++) {
    const item = this[index];
    if (item === undefined || (compare === undefined && $isObject(item))) $refuse("sorting these values");
    let at = sorted.length;
    while (at > 0 && (compare ? compare(item, sorted[at - 1]) < 0 : $toString(item) < $toString(sorted[at - 1]))) at--;
    $become(sorted, $joined($part(sorted, 0, at), [item], $part(sorted, at)));
  }
  return $become(this, sorted);
}

function Array_prototype_values() { return $items($toObject(this), "values"); }
function Array_prototype_keys() { return $items($toObject(this), "keys"); }
function Array_prototype_entries() { return $items($toObject(this), "entries"); }

function* $items(list, kind) {
  let index = 0;
  const give = (item) => (kind === "values" ? item : kind === "keys" ? index : [index, item]);
  if ($isOpen(list)) {
    for (const item of list) {
      yield give(item);
      index++;
    }
  } else for (; index < $length(list); index++) yield give(kind === "keys" ? undefined : list[index]);
}
