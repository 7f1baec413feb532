// What csv-to-postgres.ts needs for its input.
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { from } from 'emitloop';

/** Drops a byte-order mark, and stops at another encoding instead of garbling it. */
export async function* decodeUtf8(chunks: AsyncIterable<Buffer>) {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (chunk?: Buffer) => {
    try {
      if (!chunk?.includes(0)) return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      // Reported below, like the zero bytes of UTF-16.
    }
    throw new Error('The file is not UTF-8. Save it as UTF-8, and try again.');
  };
  for await (const chunk of chunks) yield decode(chunk);
  yield decode();
}

/** Writes a file that lasts as long as the process, and gives its path. */
export async function makeSample(rows: number) {
  const folder = mkdtempSync(join(tmpdir(), 'emitloop-'));
  process.once('exit', () => rmSync(folder, { recursive: true }));
  function* lines() {
    yield 'id,name,city\n';
    for (let id = 1; id <= rows; id++) yield `${id},"Customer, no. ${id}",Zürich\n`;
  }
  const chunks = from(lines())
    .batch({ size: 1000 })
    .map((batch) => batch.join(''));
  await writeFile(join(folder, 'sample.csv'), chunks);
  return join(folder, 'sample.csv');
}
