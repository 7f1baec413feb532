import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { root, run } from '../support/process.js';
import { findProgram } from './programs.js';

async function servePage() {
  const examples = join(root, 'examples');
  const script = await run(
    join(examples, 'node_modules/.bin/esbuild'),
    ['drag/drag.ts', '--bundle', '--format=esm'],
    examples,
  );
  const server = createServer(({ url }, response) => {
    const isScript = url === '/drag.js';
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? script : readFileSync(join(examples, 'drag/index.html')));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

test('the box is dragged in Chromium, and an abort in mid-drag leaves no listener', async () => {
  const browser = await chromium.launch({
    executablePath: findProgram('chromium', 'CHROMIUM', 'apt-get install chromium'),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(await servePage());

  const devtools = await page.context().newCDPSession(page);
  const listeners = async () => {
    const { result } = await devtools.send('Runtime.evaluate', { expression: 'document' });
    const found = await devtools.send('DOMDebugger.getEventListeners', {
      objectId: result.objectId!,
      depth: -1,
    });
    return found.listeners.map(({ type }) => type).sort();
  };
  const position = () =>
    page.evaluate(`(({ x, y }) => [x, y])(document.querySelector('div').getBoundingClientRect())`);

  await page.mouse.move(110, 120);
  await page.mouse.down();
  await page.mouse.move(310, 220, { steps: 5 });
  await page.mouse.up();
  await page.mouse.move(320, 230);
  expect([await position(), await listeners()]).toEqual([
    [300, 200],
    ['click', 'pointerdown'],
  ]);

  await page.mouse.down();
  await page.mouse.move(330, 240);
  expect(await listeners()).toEqual([
    'click',
    'pointercancel',
    'pointerdown',
    'pointermove',
    'pointerup',
  ]);
  await page.evaluate(`document.querySelector('button').click()`);
  await page.mouse.move(500, 400);
  expect([await position(), await listeners()]).toEqual([[310, 210], []]);
  expect([await page.evaluate(`document.querySelector('output').value`), errors]).toEqual([
    'Stopped.',
    [],
  ]);
});
