# shellcheck shell=bash
# Generated code, buffers, the thread pool and a worker.
node - <<'END'
const { Worker } = require("worker_threads");
const rows = Array.from({ length: 100000 }, (_, id) => ({ id, name: `item-${id}` }));
const text = Buffer.from(JSON.stringify(rows));
require("zlib").gzip(text, (error, packed) => {
    console.log(require("crypto").createHash("sha256").update(packed).digest("hex"));
    new Worker("require('worker_threads').parentPort.postMessage(6 * 7)", { eval: true })
        .on("message", console.log);
});
END
