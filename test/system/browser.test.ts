import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, posix } from 'node:path';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { root, run } from '../support/process.js';
import { expected } from './hosts/expected.js';
import { findProgram } from './programs.js';

/** Serves an example's page, and the build as it is. Requests for its words go to `onSearch`. */
async function servePage(name: string, onSearch?: (response: ServerResponse) => void) {
  const examples = join(root, 'examples');
  const script = await run(
    join(examples, 'node_modules/.bin/esbuild'),
    [`${name}/${name}.ts`, '--bundle', '--format=esm'],
    examples,
  );
  const server = createServer(({ url }, response) => {
    if (url?.startsWith('/words.txt')) return onSearch?.(response);
    if (url && posix.normalize(url).startsWith('/dist/')) {
      response.setHeader('content-type', 'text/javascript');
      return response.end(readFileSync(join(root, posix.normalize(url))));
    }
    const isScript = url === `/${name}.js`;
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? script : readFileSync(join(examples, name, 'index.html')));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

async function openPage(url: string) {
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
  await page.goto(url);
  return { page, errors };
}

test('the box is dragged in Chromium, and an abort in mid-drag leaves no listener', async () => {
  const { page, errors } = await openPage(await servePage('drag'));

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

test('the search box asks when the typing pauses, and a slow old answer never replaces a newer one', async () => {
  const asked: ServerResponse[] = [];
  const { page, errors } = await openPage(
    await servePage('search', (response) => asked.push(response)),
  );
  const shown = () => page.textContent('output');
  const type = async (...texts: string[]) => {
    const count = asked.length + 1;
    await page.evaluate(`for (const text of ${JSON.stringify(texts)}) {
      Object.assign(document.querySelector('input'), { value: text }).dispatchEvent(new Event('input'));
    }`);
    await vi.waitFor(() => expect(asked).toHaveLength(count), 10_000);
    return asked[count - 1];
  };

  const slow = await type('c', 'ca');
  const aborted = once(slow, 'close');
  (await type('d', 'do')).end('cat\ndog');
  await expect.poll(shown, { timeout: 10_000 }).toBe('dog');
  await aborted;
  slow.end('cat\ndog');
  await page.waitForTimeout(100);
  expect(await shown()).toBe('dog');

  (await type('x')).writeHead(500).end();
  await expect.poll(shown, { timeout: 10_000 }).toContain('HTTP 500');
  (await type('c')).end('cat\ndog');
  await expect.poll(shown, { timeout: 10_000 }).toBe('cat');
  expect(asked.map(({ req }) => req.url?.split('=')[1])).toEqual(['ca', 'do', 'x', 'c']);
  expect(errors).toEqual([]);
});

test("in Chromium, a MessagePort is started and the web's Observable is read", async () => {
  const { page } = await openPage(await servePage('search'));
  const library = '/dist/index.js';
  const got = await page.evaluate(`import('${library}').then(async ({ from, once }) => {
    const { port1, port2 } = new MessageChannel();
    port1.postMessage('held');
    let isTornDown = false;
    const ones = new Observable((to) => (to.addTeardown(() => (isTornDown = true)), to.next(1)));
    return [(await once(port2, 'message')).args[0].data, await from(ones).take(1).toArray(), isTornDown];
  })`);
  expect(got).toEqual(['held', [1], true]);
});

test('in Chromium, the package passes the checks of every host', async () => {
  const { page, errors } = await openPage(await servePage('search'));
  const { outputFiles } = await build({
    entryPoints: [join(root, 'test/system/hosts/checks.js')],
    alias: { emitloop: join(root, 'dist/index.js'), 'emitloop/light': join(root, 'dist/light.js') },
    bundle: true,
    globalName: 'checks',
    write: false,
  });
  const answers = await page.evaluate(`${outputFiles[0].text}; checks.runChecks()`);
  expect([answers, errors]).toEqual([expected, []]);
});
