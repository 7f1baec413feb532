import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { root } from '../support/process.js';

/** The path of a program, from `variable` or among `folders`. A missing one fails the test. */
export function findProgram(
  name: string,
  variable: string,
  howToInstall: string,
  folders = process.env.PATH!.split(delimiter),
) {
  const path =
    process.env[variable] ?? folders.map((folder) => join(folder, name)).find(existsSync);
  if (path && existsSync(path)) return path;
  throw new Error(
    `${name} is missing. Install it (${howToInstall}), or set ${variable} to its path.`,
  );
}

/** Starts a process that ends with the test, at the latest. */
export function start(command: string, args: string[], env?: Record<string, string>) {
  const child = spawn(command, args, { cwd: root, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  onTestFinished(() => void child.kill('SIGKILL'));
  return {
    child,
    output,
    ended: once(child, 'close').then(([code]) => ({ code, ...output })),
    printed: (text: string) =>
      vi.waitFor(() => expect(output.stdout).toContain(text), { timeout: 60_000, interval: 10 }),
  };
}

export const startExample = (name: string, args: string[] = [], env?: Record<string, string>) =>
  start(process.execPath, ['--expose-gc', '--import', 'tsx', `examples/${name}.ts`, ...args], env);

/** What an example prints, which must end well. */
export async function linesOf(name: string) {
  const { code, stdout, stderr } = await startExample(name).ended;
  expect([code, stderr]).toEqual([0, '']);
  return stdout.trimEnd().split('\n');
}

/** A client of server-sent events, on a connection of its own. */
export function openClient(url: string, method = 'GET') {
  let body = '';
  let hasEnded = false;
  const client = request(url, { method, agent: false, headers: { accept: 'text/event-stream' } });
  client.on('response', (response) =>
    response
      .setEncoding('utf8')
      .on('data', (text) => (body += text))
      .on('end', () => (hasEnded = true)),
  );
  // Leaving before the answer has begun is reported as a hang-up.
  client.on('error', () => {}).end();
  const leave = () => void client.destroy();
  onTestFinished(leave);
  return {
    leave,
    answered: new Promise((resolve) => client.on('response', resolve)),
    ended: () => vi.waitFor(() => expect(hasEnded).toBe(true), 60_000),
    body: () => body,
    received: (text: string) =>
      vi.waitFor(() => expect(body).toContain(text), { timeout: 60_000, interval: 10 }),
  };
}

/** A server's answer. A failure shows what the server printed. */
export async function getJson(url: string, output: { stdout: string; stderr: string }) {
  const response = await fetch(url, { signal: AbortSignal.timeout(60_000) });
  expect(response.status, output.stdout + output.stderr).toBe(200);
  return response.json();
}
