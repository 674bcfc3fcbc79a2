// Loads a file from the text given on standard input, calls one function, and prints the code units of its result.
(async () => {
  const Module = require("node:module");
  const [file, text, isModule, isInner, names, args] = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
  let source = text;
  if (/\.[cm]?tsx?$/.test(file)) {
    if (!Module.stripTypeScriptTypes) throw new Error("TypeScript needs node 22.13 or later");
    source = Module.stripTypeScriptTypes(text);
  }
  globalThis.window ??= globalThis;
  globalThis.self ??= globalThis;

  let owner, value;
  if (isModule) {
    const url = require("node:url").pathToFileURL(file).href;
    const hook = `export const load = (url, context, next) => url === ${JSON.stringify(url)}
      ? { format: "module", source: ${JSON.stringify(source)}, shortCircuit: true } : next(url, context);`;
    Module.register(`data:text/javascript,${encodeURIComponent(hook)}`);
    value = (await import(url))[names[0]];
  } else {
    const loaded = new Module(file);
    loaded.filename = file;
    loaded.paths = Module._nodeModulePaths(require("node:path").dirname(file));
    loaded._compile(source, file);
    owner = loaded.exports;
    value = names[0] === "default" && !owner?.default ? owner : owner?.[names[0]];
  }
  if (isInner) [owner, value] = [undefined, globalThis.tinamouTarget()];
  for (const name of names.slice(1)) [owner, value] = [value, value[name]];
  if (typeof value !== "function") throw new Error(`${names.join(".")} is not a function`);

  let units = null;
  try {
    const result = String(value.apply(owner, args.map((arg) => arg ?? undefined)));
    units = Array.from({ length: result.length }, (_, index) => result.charCodeAt(index));
  } catch {
    // The call throws, which `null` reports.
  }
  process.stdout.write(`\ntinamou:${JSON.stringify(units)}\n`, () => process.exit(0));
})().catch((error) => {
  console.error(String(error));
  process.exit(1);
});
