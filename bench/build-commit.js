import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Builds a commit below `folder`, by its own settings and with today's tools. Gives its entry's URL. */
export function buildCommit(commit, folder) {
  const [archive, copy] = [join(folder, 'commit.tar'), join(folder, 'commit')];
  execFileSync('git', ['archive', '--output', archive, commit], { cwd: root });
  mkdirSync(copy);
  execFileSync('tar', ['-xf', archive], { cwd: copy });
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
  execFileSync(join(root, 'node_modules/.bin/tsup'), ['--silent', '--no-dts'], { cwd: copy });
  return pathToFileURL(join(copy, 'dist/index.js')).href;
}
