import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';

/** The path of a file of `count` lines that start with their numbers. It is made on first use. */
export function linesFile(count) {
  const path = join(process.env.BENCH_FOLDER, `${count}-lines.txt`);
  if (existsSync(path)) return path;
  for (let start = 0; start < count; start += 10_000) {
    const length = Math.min(10_000, count - start);
    const lines = Array.from({ length }, (_, n) =>
      `${start + n} GET /index.html 200 `.padEnd(59, '.'),
    );
    appendFileSync(path, `${lines.join('\n')}\n`);
  }
  return path;
}
