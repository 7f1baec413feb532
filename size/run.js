// `npm run size`: weighs each row under each bundler, runs the bundle, and fails above a ceiling.
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { brotliCompressSync } from 'node:zlib';
import { markdownTable } from '../scripts/markdown-table.js';
import { bundlers } from './bundlers.js';
import { rows } from './rows.js';

const here = fileURLToPath(new URL('.', import.meta.url));
// Below this folder, so that the peers are found.
const project = mkdtempSync(join(here, 'run-'));

const titleOf = ({ title, from, names }) => title ?? `${from ? `${from}'s ` : ''}\`${names}\``;

/** The size in kB of a row's bundle, which must do the row's job. */
async function weigh(row, bundler) {
  const { from = 'emitloop', names, job, gives } = row;
  const folder = mkdtempSync(join(project, 'row-'));
  const [entry, output] = [join(folder, 'entry.js'), join(folder, 'out/bundle.mjs')];
  writeFileSync(entry, `export ${names === '*' ? '*' : `{ ${names} }`} from '${from}';`);
  await bundlers[bundler](entry, output);
  const result = await job(await import(pathToFileURL(output)));
  assert.deepEqual(result, gives, `The bundle of ${titleOf(row)} by ${bundler} does not work.`);
  return brotliCompressSync(readFileSync(output)).length / 1000;
}

const lines = [];
const excesses = [];
try {
  for (const name of ['package.json', 'dist']) {
    cpSync(join(here, '..', name), join(project, 'node_modules/emitloop', name), {
      recursive: true,
    });
  }
  for (const row of rows) {
    const sizes = [];
    for (const bundler of Object.keys(bundlers)) {
      const size = await weigh(row, bundler);
      sizes.push(size.toFixed(2));
      if (size > row.ceiling) {
        excesses.push(
          `${titleOf(row)} is ${size} kB under ${bundler}, above its ${row.ceiling} kB.`,
        );
      }
    }
    lines.push([titleOf(row), ...sizes, row.ceiling ?? '']);
  }
} finally {
  rmSync(project, { recursive: true });
}

console.log('In kB, minified and brotli-compressed.\n');
console.log(markdownTable(['Import', ...Object.keys(bundlers), 'Ceiling'], lines));
if (excesses.length > 0) {
  console.error(`\n${excesses.join('\n')}`);
  process.exitCode = 1;
}
