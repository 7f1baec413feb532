// A large CSV into PostgreSQL, 10,000 rows at a time. The file waits while the database works.
// Give it a path, or `--sample <rows>`. The first row names the columns; values are stored as typed.
import { createReadStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { parseArgs } from 'node:util';
import { PGlite } from '@electric-sql/pglite';
import { parse } from 'csv-parse';
import { iterate, typed } from 'emitloop';
import { decodeUtf8, makeSample } from './csv-files.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: 'string', default: '100000' },
    delimiter: { type: 'string', default: ',' },
  },
});

async function load(path: string, db: PGlite, signal: AbortSignal) {
  const { size } = statSync(path);
  const file = createReadStream(path, { signal });
  const parser = parse({
    delimiter: values.delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    skip_empty_lines: true,
  });
  // A failure anywhere in the pipeline destroys the parser, and so is thrown by our loop.
  pipeline(file, decodeUtf8, parser, () => {});
  await using rows = iterate(typed<{ data: [string[]] }>(parser), 'data').payloads();

  const { value: header } = await rows.next();
  if (!header) throw new Error('The file is empty.');
  if (header.length === 1 && /[;\t|]/.test(header[0])) {
    throw new Error(`Line 1 is one column, "${header[0]}". Name its separator with --delimiter.`);
  }
  if (header.includes('')) throw new Error(`Line 1 must name every column, but is "${header}".`);
  const columns = header.map((name) => `"${name.replaceAll('"', '""')}" text`);
  const fields = header.map((_, at) => `r->>${at}`);
  await db.exec(`create table imported (${columns})`);

  let heap = 0;
  for await (const batch of rows.batch({ size: 10_000 })) {
    await db.query(`insert into imported select ${fields} from json_array_elements($1) r`, [batch]);
    const bar = '#'.repeat((file.bytesRead / size) * 30).padEnd(30, '.');
    process.stderr.write(`\r[${bar}] ${Math.floor((file.bytesRead / size) * 100)}%`);
    globalThis.gc?.();
    heap = Math.max(heap, process.memoryUsage().heapUsed);
  }
  console.error(`\npeak heap, without the database: ${(heap / 2 ** 20).toFixed(1)} MB`);
}

const db = await PGlite.create();
// Leaving a loop does not close its source, so this closes the file.
const finished = new AbortController();
try {
  await load(positionals[0] ?? (await makeSample(Number(values.sample))), db, finished.signal);
  const summary = await db.query(
    `select count(*) as rows, md5(string_agg(imported::text, '')) from imported`,
  );
  console.log(JSON.stringify(summary.rows[0]));
  console.log(JSON.stringify((await db.query('select * from imported limit 3')).rows));
} catch (error) {
  console.error(`\n${error}`);
  process.exitCode = 1;
} finally {
  finished.abort();
  await db.close();
}
