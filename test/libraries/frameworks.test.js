// The manual's snippets for React and Vue, which are fenced as `tsx`, against the real packages.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { setImmediate as turn } from 'node:timers/promises';
import { JSDOM } from 'jsdom';
import { node } from './process.js';

const page = readFileSync(new URL('../../docs/testing.md', import.meta.url), 'utf8');
const [react, vue] = [...page.matchAll(/```tsx\n([^]*?)```/g)].map(([, code]) =>
  code.replace("'emitloop'", "'../../../dist/index.js'"),
);
const folder = mkdtempSync(join(import.meta.dirname, 'run-'));
after(() => rmSync(folder, { recursive: true }));
const files = Object.entries({ react, vue }).map(([name, code]) => {
  writeFileSync(join(folder, `${name}.ts`), code);
  return join(folder, `${name}.ts`);
});
const flags = '--strict --skipLibCheck --module nodenext --target es2022 --types node'.split(' ');
const compiled = await node('../../node_modules/typescript/bin/tsc', ...flags, ...files);

test('they compile', () => assert.equal(compiled.stdout, ''));

test("React's hook follows the events under StrictMode, and lets go at unmount", async () => {
  const { window } = new JSDOM();
  Object.assign(globalThis, {
    window,
    document: window.document,
    navigator: window.navigator,
    IS_REACT_ACT_ENVIRONMENT: true,
  });
  const { act, createElement, StrictMode } = await import('react');
  const { createRoot } = await import('react-dom/client');
  const { usePrice } = await import(join(folder, 'react.js'));
  const [ticker, element] = [new EventEmitter(), window.document.createElement('p')];
  const root = createRoot(element);
  await act(() =>
    root.render(
      createElement(
        StrictMode,
        null,
        createElement(() => usePrice(ticker)),
      ),
    ),
  );
  await act(() => turn(ticker.emit('price', 42)));
  assert.deepEqual([element.textContent, ticker.listenerCount('price')], ['42', 1]);
  await act(() => root.unmount());
  assert.deepEqual(ticker.eventNames(), []);
});

test("Vue's composable follows the events, and lets go with its scope", async () => {
  const { effectScope } = await import('vue');
  const { usePrice } = await import(join(folder, 'vue.js'));
  const [ticker, scope] = [new EventEmitter(), effectScope()];
  const price = scope.run(() => usePrice(ticker));
  await turn(ticker.emit('price', 42));
  scope.stop();
  assert.deepEqual([price.value, ticker.eventNames()], [42, []]);
});
