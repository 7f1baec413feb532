// A watcher that rebuilds once a burst of changes is over, with all the changed paths. What changes
// during a build goes into the next one. Give it a folder; Ctrl-C builds what is pending, and ends.
import { watch } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { iterate, once } from 'emitloop';

const folder = process.argv[2] ?? '.';

/** Stands for a compiler. */
async function build(paths: string[]) {
  const sizeOf = (path: string) =>
    readFile(join(folder, path)).then(
      ({ length }) => `${path} (${length} bytes)`,
      ({ code }) => `${path} (${code})`,
    );
  console.log('built', (await Promise.all(paths.map(sizeOf))).join(', '));
}

const watcher = watch(folder);
try {
  const bursts = iterate(watcher, 'change')
    // A host that cannot tell which file it was gives no name.
    .map(({ args: [, name] }) => String(name ?? '.'))
    // Under changes that never stop, it still builds every five seconds.
    .batch({ quiet: 300, within: 5000 })
    .takeUntil(once(process, ['SIGINT', 'SIGTERM']));
  console.log('watching', folder);
  for await (const paths of bursts) await build([...new Set(paths)].sort());
} finally {
  watcher.close();
}
