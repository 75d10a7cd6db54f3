// Python, off the page's thread. The first message says where the runtime is; each later one is a run.
// The build serves this as worker.js, since not every server knows the type of .mjs, and puts before
// it SOURCES, the Python files that it needs.
const tell = (kind, details) => postMessage(JSON.stringify({ kind, ...details }));
const brief = (error) => String(error?.message ?? error).trim().split("\n").at(-1).slice(0, 300);
const fail = (text) => tell("failed", { text });
const notFetched = (error) => fail(`A download failed (${brief(error)}). Check your connection, and try again.`);

// The page has only a scrap of qlib, which a reader's own import must not find.
const IMPORTS = `
import sys
sys.path.append("/book")
from _static.python.runner import run
from qlib.book._results import for_the_page
sys.path.remove("/book")
for name in [name for name in sys.modules if name.partition(".")[0] == "qlib"]:
    del sys.modules[name]
[run, for_the_page]`;

// Pyodide reports no progress, and waits for ever if a file does not come. So we watch its requests.
const plainFetch = fetch;
let received = 0;
let underWay = 0;

async function count(response) {
  const reader = response.body.getReader();
  underWay += 1;
  for (let part; !(part = await reader.read()).done; ) {
    received += part.value.length;
    tell("fetching", { received });
  }
  if (--underWay === 0) tell("starting");
}

async function watchedFetch(url, options) {
  const response = await plainFetch(url, options).catch((error) => {
    notFetched(error);
    throw error;
  });
  if (!response.ok) fail(`The server answered ${response.url} with the error ${response.status}. You can try again.`);
  count(response.clone()).catch(notFetched);
  // Some servers do not know this type, and the browser insists on it.
  if (!response.url.endsWith(".wasm")) return response;
  return new Response(response.body, { headers: { "Content-Type": "application/wasm" } });
}

// It also waits for ever if its WebAssembly does not compile.
function watchCompiler() {
  for (const name of ["instantiate", "instantiateStreaming"]) {
    const compile = WebAssembly[name];
    WebAssembly[name] = (...given) =>
      compile(...given).catch((error) => {
        fail(`This browser could not compile its WebAssembly (${brief(error)}). Try a newer browser, or the notebook.`);
        throw error;
      });
  }
}

// A failed import never says why, so we ask for the file again to find out.
async function load(url) {
  try {
    return await import(url);
  } catch (error) {
    const type = (await watchedFetch(url)).headers.get("Content-Type");
    if (!/(java|ecma)script/.test(type)) fail(`The server sends ${url} as ${type}, and a browser runs only text/javascript.`);
    throw error;
  }
}

async function start({ pyodide, numpy }) {
  if (!self.WebAssembly) return fail("This browser has WebAssembly turned off. Turn it on, or use the notebook.");
  self.fetch = watchedFetch;
  watchCompiler();
  const [loader, core] = await Promise.all([pyodide, pyodide.replace(/\.m?js$/, ".asm$&")].map(load));
  const indexURL = new URL(".", pyodide).href;
  const python = await loader.loadPyodide({ indexURL, createPyodideModule: core.default, packages: [numpy] });
  for (const [path, code] of Object.entries(SOURCES)) {
    python.FS.mkdirTree(`/book/${path.replace(/\/[^/]+$/, "")}`);
    python.FS.writeFile(`/book/${path}`, code);
  }
  const [run, prepare] = python.runPython(IMPORTS).toJs();
  self.fetch = plainFetch;
  self.onmessage = ({ data }) => {
    try {
      tell("done", { isFit: run(data, (message) => postMessage(message), prepare) });
    } catch (error) {
      fail(brief(error));
    }
  };
  tell("ready");
}

self.onmessage = ({ data }) => start(data).catch((error) => fail(`It stopped with the error “${brief(error)}”.`));
