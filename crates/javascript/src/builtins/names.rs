//! Which built-ins exist, as in Node.js 20 and later.
//!
//! A member is a function with its own path, unless its entry says otherwise: `?name` is a getter,
//! `@name` has a well-known symbol for its key, and `name=…` is a number, a `'string` or another path.

const CLASSES: &str = "Object Function Array String Number Boolean Symbol RegExp Map Set WeakMap WeakSet URL \
    Error TypeError RangeError SyntaxError ReferenceError URIError EvalError";
/// Classes of which nothing is modelled, or only a function or two.
const OPEN_CLASSES: &str = "Date Promise Proxy BigInt Buffer ArrayBuffer SharedArrayBuffer DataView Int8Array Uint8Array \
    Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array BigInt64Array BigUint64Array \
    AggregateError WeakRef FinalizationRegistry URLSearchParams TextEncoder TextDecoder TextEncoderStream TextDecoderStream \
    AbortController AbortSignal Event EventTarget CustomEvent MessageChannel MessageEvent MessagePort BroadcastChannel Blob File \
    FormData Headers Request Response ReadableStream WritableStream TransformStream DOMException Crypto CryptoKey SubtleCrypto";
const OPEN_OBJECTS: &str =
    "process process.env console crypto performance Intl Reflect Atomics WebAssembly $path $url $util";
const FUNCTIONS: &str = "parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent escape unescape \
    eval setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate queueMicrotask structuredClone atob btoa fetch";
const OTHER_GLOBALS: &str = "globalThis global=globalThis undefined=undefined NaN=NaN Infinity=inf Math JSON process console crypto \
    performance Intl Reflect Atomics WebAssembly";
const SYMBOLS: &str = "asyncIterator hasInstance isConcatSpreadable iterator match matchAll replace search species split \
    toPrimitive toStringTag unscopables";
const ERRORS: &str = "TypeError RangeError SyntaxError ReferenceError URIError EvalError";

fn lists(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|own| own == name)
}

pub fn canonical(path: &str) -> &str {
    if path == "global" { "globalThis" } else { path }
}

pub fn is_class(path: &str) -> bool {
    lists(CLASSES, path) || lists(OPEN_CLASSES, path)
}

pub fn is_open(path: &str) -> bool {
    let class = path.trim_end_matches(".prototype");
    lists(OPEN_CLASSES, class)
        || lists(OPEN_OBJECTS, path)
        || lists("RegExp Error Symbol URL $Generator.prototype", path)
}

/// Whether only the later versions of node have this member, so that nothing is known about it.
pub fn is_recent(path: &str, name: &str) -> bool {
    let names = match path {
        "Object" | "Map" => "groupBy",
        "Array" => "fromAsync",
        "Map.prototype" | "WeakMap.prototype" => "getOrInsert getOrInsertComputed",
        "Set.prototype" => {
            "difference intersection isDisjointFrom isSubsetOf isSupersetOf symmetricDifference union"
        }
        "Math" => "f16round sumPrecise",
        "JSON" => "rawJSON isRawJSON",
        _ => "",
    };
    lists(names, name)
}

pub fn class_of(path: &str) -> &'static str {
    match path {
        "String.prototype" => "String",
        "Number.prototype" => "Number",
        "Boolean.prototype" => "Boolean",
        "Array.prototype" => "Array",
        "Function.prototype" => "function",
        _ if path
            .strip_prefix("Symbol.")
            .is_some_and(|name| lists(SYMBOLS, name) || name.starts_with("for ")) =>
        {
            "Symbol"
        }
        _ if path.ends_with(".prototype")
            || lists(OPEN_OBJECTS, path)
            || lists("globalThis Math JSON", path) =>
        {
            "Object"
        }
        _ => "function",
    }
}

/// The path of the prototype, if it is not the usual one for the class. The empty path is `null`.
pub fn parent_of(path: &str) -> Option<&'static str> {
    match path.strip_suffix(".prototype") {
        Some("Object") => Some(""),
        Some(class) if lists(ERRORS, class) => Some("Error.prototype"),
        Some(_) => Some("Object.prototype"),
        None => lists(ERRORS, path).then_some("Error"),
    }
}

pub fn members_of(path: &str) -> impl Iterator<Item = &'static str> {
    let lists: &[&str] = match path {
        "globalThis" => &[CLASSES, OPEN_CLASSES, FUNCTIONS, OTHER_GLOBALS],
        "Object" => &[
            "prototype assign create defineProperty defineProperties entries freeze fromEntries getOwnPropertyDescriptor \
            getOwnPropertyDescriptors getOwnPropertyNames getOwnPropertySymbols getPrototypeOf hasOwn is isExtensible isFrozen \
            isSealed keys preventExtensions seal setPrototypeOf values",
        ],
        "Object.prototype" => &[
            "constructor __defineGetter__ __defineSetter__ hasOwnProperty __lookupGetter__ __lookupSetter__ \
            isPrototypeOf propertyIsEnumerable toString valueOf ?__proto__ toLocaleString",
        ],
        "Function.prototype" => &["constructor apply bind call toString @hasInstance"],
        "Array" => &["prototype from isArray of ?@species"],
        "Array.prototype" => &[
            "constructor length=0 at concat copyWithin entries every fill filter find findIndex findLast findLastIndex \
            flat flatMap forEach includes indexOf join keys lastIndexOf map pop push reduce reduceRight reverse shift slice some sort \
            splice toLocaleString toReversed toSorted toSpliced toString unshift values with @iterator=Array.prototype.values ?@unscopables",
        ],
        "String" => &["prototype fromCharCode fromCodePoint raw"],
        "String.prototype" => &[
            "constructor anchor at big blink bold charAt charCodeAt codePointAt concat endsWith fixed fontcolor \
            fontsize includes indexOf isWellFormed italics lastIndexOf link localeCompare match matchAll normalize padEnd padStart repeat \
            replace replaceAll search slice small split startsWith strike sub substr substring sup toLocaleLowerCase toLocaleUpperCase \
            toLowerCase toString toUpperCase toWellFormed trim trimEnd trimStart trimLeft=String.prototype.trimStart \
            trimRight=String.prototype.trimEnd valueOf @iterator",
        ],
        "Number" => &[
            "prototype isFinite isInteger isNaN isSafeInteger parseFloat=parseFloat parseInt=parseInt NaN=NaN \
            MAX_SAFE_INTEGER=9007199254740991 MIN_SAFE_INTEGER=-9007199254740991 MAX_VALUE=1.7976931348623157e308 MIN_VALUE=5e-324 \
            POSITIVE_INFINITY=inf NEGATIVE_INFINITY=-inf EPSILON=2.220446049250313e-16",
        ],
        "Number.prototype" => {
            &["constructor toExponential toFixed toLocaleString toPrecision toString valueOf"]
        }
        "Boolean.prototype" => &["constructor toString valueOf"],
        "Symbol" => &["prototype for keyFor", SYMBOLS],
        "Symbol.prototype" => {
            &["constructor ?description toString valueOf @toPrimitive @toStringTag='Symbol"]
        }
        "RegExp" => &["prototype ?@species"],
        "RegExp.prototype" => &[
            "constructor compile exec test toString ?dotAll ?flags ?global ?hasIndices ?ignoreCase ?multiline \
            ?source ?sticky ?unicode ?unicodeSets @match @matchAll @replace @search @split",
        ],
        "Map" => &["prototype ?@species"],
        "Map.prototype" => &[
            "constructor clear delete entries forEach get has keys set ?size values @iterator=Map.prototype.entries \
            @toStringTag='Map",
        ],
        "Set" => &["prototype ?@species"],
        "Set.prototype" => {
            &["constructor add clear delete entries forEach has keys=Set.prototype.values ?size values \
            @iterator=Set.prototype.values @toStringTag='Set"]
        }
        "WeakMap.prototype" => &["constructor delete get has set @toStringTag='WeakMap"],
        "WeakSet.prototype" => &["constructor add delete has @toStringTag='WeakSet"],
        "Error" => &["prototype captureStackTrace"],
        "Error.prototype" => &["constructor name='Error message=' toString"],
        "TypeError.prototype" => &["constructor name='TypeError message='"],
        "RangeError.prototype" => &["constructor name='RangeError message='"],
        "SyntaxError.prototype" => &["constructor name='SyntaxError message='"],
        "ReferenceError.prototype" => &["constructor name='ReferenceError message='"],
        "URIError.prototype" => &["constructor name='URIError message='"],
        "EvalError.prototype" => &["constructor name='EvalError message='"],
        "Math" => &[
            "abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh exp expm1 floor fround hypot imul log log10 \
            log1p log2 max min pow random round sign sin sinh sqrt tan tanh trunc E=2.718281828459045 LN10=2.302585092994046 \
            LN2=0.6931471805599453 LOG10E=0.4342944819032518 LOG2E=1.4426950408889634 PI=3.141592653589793 SQRT1_2=0.7071067811865476 \
            SQRT2=1.4142135623730951 @toStringTag='Math",
        ],
        "JSON" => &["parse stringify @toStringTag='JSON"],
        "URL" => &["prototype canParse"],
        "URL.prototype" => &[
            "constructor ?href ?origin ?protocol ?username ?password ?host ?hostname ?port ?pathname ?search \
            ?searchParams ?hash toString toJSON @toStringTag='URL",
        ],
        // The iterators of the built-ins are generators here, and lack `return` and `throw`.
        "$Generator.prototype" => &["next @iterator"],
        "Buffer" => &["prototype byteLength isBuffer"],
        "Date" => &["prototype now"],
        "Promise.prototype" => &["constructor then catch finally @toStringTag='Promise"],
        "Reflect" => &["apply has"],
        "console" => {
            &["log error=console.log warn=console.log info=console.log debug=console.log trace=console.log"]
        }
        "process" => &["env"],
        "$path" => {
            &["sep='/ delimiter=': posix=$path basename dirname extname isAbsolute join normalize resolve"]
        }
        "$url" => &["URL=URL"],
        _ if is_class(path) => &["prototype"],
        _ => &[],
    };
    lists.iter().flat_map(|names| names.split_whitespace())
}
