// Asks Tint, Chrome's front end for WGSL, which needs no GPU: `node tint.js IN OUT`, after `npm install`.
// Each line of IN is an object with a `code`. Each of OUT has `valid`, and the first error's `line` and `message`.
import fs from 'node:fs';
import { create } from 'webgpu';

const BATCH = 500;

const [input, output] = process.argv.slice(2);
// If the instance were collected, the device would go with it.
const { gpu } = Object.assign(globalThis, { gpu: create(['backend=null']) });
const adapter = await gpu.requestAdapter();
if (!adapter) throw new Error('Dawn has no adapter');
const requiredFeatures = /** @type {GPUFeatureName[]} */ ([...adapter.features]);
const device = await adapter.requestDevice({ requiredFeatures });

/**
 * @param {string} code
 * @returns {Promise<{ valid: boolean, line?: number, message?: string }>}
 */
async function verdict(code) {
  device.pushErrorScope('validation');
  device.createShaderModule({ code });
  const error = await device.popErrorScope();
  if (!error) return { valid: true };
  const [, line, message] = error.message.match(/:(\d+):\d+ error: (.*)/) ?? [];
  return { valid: false, line: line ? Number(line) : undefined, message: message ?? error.message.split('\n')[0] };
}

const cases = fs.readFileSync(input, 'utf8').split('\n').filter(Boolean);
fs.writeFileSync(output, '');
for (let start = 0; start < cases.length; start += BATCH) {
  const verdicts = await Promise.all(cases.slice(start, start + BATCH).map((line) => verdict(JSON.parse(line).code)));
  fs.appendFileSync(output, verdicts.map((each) => JSON.stringify(each) + '\n').join(''));
}
// The device would keep the process alive.
process.exit(0);
