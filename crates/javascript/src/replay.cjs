// Loads a file from the text on standard input, calls one function, and prints the code units of each result.
(async () => {
  const Module = require("node:module");
  const request = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
  const { file, names } = request;
  let source = request.text;
  if (/\.[cm]?tsx?$/.test(file)) {
    if (!Module.stripTypeScriptTypes) throw new Error("TypeScript needs node 22.13 or later");
    source = Module.stripTypeScriptTypes(source);
  }

  let loads = 0;
  async function load() {
    if (request.isModule) {
      const url = require("node:url").pathToFileURL(file).href + (loads++ ? "?again" : "");
      const hook = `export const load = (url, context, next) => url === ${JSON.stringify(url)}
        ? { format: "module", source: ${JSON.stringify(source)}, shortCircuit: true } : next(url, context);`;
      Module.register(`data:text/javascript,${encodeURIComponent(hook)}`);
      return import(url);
    }
    const loaded = new Module(file);
    loaded.filename = file;
    loaded.paths = Module._nodeModulePaths(require("node:path").dirname(file));
    require.cache[file] = loaded;
    loaded._compile(source, file);
    return loaded.exports;
  }
  const exports = await load().catch((error) => {
    if (!/^(window|self) is not defined/.test(error?.message)) throw error;
    globalThis.window = globalThis.self = globalThis;
    return load();
  });

  let owner;
  let value = request.root === "variable" ? globalThis.tinamouTarget() : request.root === "global" ? globalThis : exports;
  for (const name of names) {
    const isOfInstance = typeof value === "function" && (name === ".new" || !(name in value));
    owner = isOfInstance ? new value() : value;
    value = isOfInstance && name === ".new" ? owner : owner[name];
  }
  if (typeof value !== "function") throw new Error(`${names.join(".")} is not a function`);

  const argumentsFor = new Function("inputs", "$unknown", `return ${request.arguments};`);
  const results = [];
  for (const call of request.calls) {
    const inputs = call.map((units) => units.map((unit) => String.fromCharCode(unit)).join(""));
    let text = null;
    try {
      let result = Reflect.apply(value, owner, argumentsFor(inputs, () => undefined));
      if (result instanceof Promise) result = await result;
      text = request.isTest ? (result ? inputs[0] : null) : `${result}`;
    } catch {
      // The call throws, which `null` reports.
    }
    results.push(text === null ? null : Array.from({ length: text.length }, (_, index) => text.charCodeAt(index)));
  }
  process.stdout.write(`\ntinamou:${JSON.stringify(results)}\n`, () => process.exit(0));
})().catch((error) => {
  console.error(String(error).split("\n")[0]);
  process.exit(1);
});
