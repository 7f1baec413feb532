import { execFile } from 'node:child_process';

/** Runs Node in this folder. `error` is set if it fails, or has not exited by itself in time. */
export const node = (...args) =>
  new Promise((resolve) => {
    const options = { cwd: import.meta.dirname, timeout: 60_000 };
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ error, stdout, stderr }),
    );
  });
