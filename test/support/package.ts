import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './process.js';

/** A copy of the sources, so that packing it does not rebuild the `dist` that other tests use. */
export function copySources(folder: string) {
  const copy = join(folder, 'sources');
  const files = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isFile());
  for (const name of [
    'src',
    'light',
    ...files.map(({ name }) => name).filter((name) => name !== '.git'),
  ]) {
    cpSync(join(root, name), join(copy, name), { recursive: true });
  }
  return copy;
}

/** Gives the path of a freshly built and packed tarball. */
export async function pack(folder: string) {
  const copy = copySources(join(folder, 'packing'));
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
  await run('npm', ['pack', '--silent'], copy);
  return join(
    copy,
    readdirSync(copy).find((name) => name.endsWith('.tgz'))!,
  );
}

/** Installs `spec` in an empty project, and gives that project's folder. */
export async function install(spec: string, project: string) {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', spec], project);
  return project;
}
