// The page's side of the worker: starts it when first needed, gives it runs, and stops it.
class PythonSession {
  static #folder = new URL(".", document.currentScript.src);
  #worker = null;
  #ready = false;
  #job = null;
  #wasStarted = false;

  // `runtime` has the URLs of the worker and of Pyodide, and the URL or the name of NumPy.
  constructor(runtime) {
    const resolve = (url) => (url.includes("/") ? new URL(url, PythonSession.#folder).href : url);
    this.script = new URL(runtime.worker, PythonSession.#folder);
    this.runtime = { pyodide: resolve(runtime.pyodide), numpy: resolve(runtime.numpy) };
  }

  get ready() {
    return this.#ready;
  }

  // Starts Python ahead of the first run. If that fails, the run tries again, and says why.
  warmUp() {
    if (!this.#wasStarted) this.#start();
  }

  // `listen` gets each of the worker's messages. The last is "done", "failed" or "stopped".
  run(cells, listen) {
    this.#job = { request: JSON.stringify(cells), listen };
    if (this.#ready) this.#worker.postMessage(this.#job.request);
    else if (!this.#worker) this.#start();
  }

  // To interrupt Python needs headers that a static host does not send. So the worker is replaced.
  stop() {
    this.#replaceWorker({ kind: "stopped" });
  }

  #replaceWorker(lastMessage) {
    const wasReady = this.#ready;
    this.#discard();
    if (wasReady) this.#start();
    this.#finish(lastMessage);
  }

  #start() {
    this.#wasStarted = true;
    this.#worker = new Worker(this.script, { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    const worker = this.#worker;
    worker.onerror = async (event) => {
      event.preventDefault();
      const text = event.message || (await this.#whyTheScriptFailed());
      if (worker === this.#worker) this.#receive({ kind: "failed", text });
    };
    worker.postMessage(this.runtime);
  }

  // The browser's error gives no reason.
  async #whyTheScriptFailed() {
    const response = await fetch(this.script, { cache: "no-store" }).catch(() => null);
    if (!response) return "Its script could not be downloaded. Check your connection, and try again.";
    if (!response.ok) return `The server answered ${this.script} with the error ${response.status}. You can try again.`;
    const type = response.headers.get("Content-Type");
    if (!/(java|ecma)script/.test(type)) return `The server sends scripts as ${type}, and a browser runs only text/javascript.`;
    return "This browser would not run its script. Try a newer browser, or the notebook.";
  }

  #receive(message) {
    if (message.kind === "ready") {
      this.#ready = true;
      if (this.#job) this.#worker.postMessage(this.#job.request);
    } else if (message.kind === "failed") {
      const started = this.#ready;
      this.#discard();
      this.#finish({ ...message, started });
    } else if (message.kind === "done") {
      if (message.isFit) this.#finish(message);
      else this.#replaceWorker(message);
    } else this.#job?.listen(message);
  }

  #finish(message) {
    const job = this.#job;
    this.#job = null;
    job?.listen(message);
  }

  #discard() {
    if (this.#worker) this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker?.terminate();
    this.#worker = null;
    this.#ready = false;
  }
}
