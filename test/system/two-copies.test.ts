import { EventEmitter } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { install, pack } from '../support/package.js';
import { root, run, temporaryFolder } from '../support/process.js';

const folder = temporaryFolder();
const project = join(folder, 'project');
const copies = {};

beforeAll(async () => {
  await install(await pack(folder), project);
  // The compiler takes two packages of the same name and version for one.
  const other = join(project, 'node_modules/other');
  cpSync(join(project, 'node_modules/emitloop'), other, { recursive: true });
  const manifest = JSON.parse(readFileSync(join(other, 'package.json'), 'utf8'));
  writeFileSync(join(other, 'package.json'), JSON.stringify({ ...manifest, version: '99.0.0' }));

  const load = (name) =>
    import(pathToFileURL(join(project, 'node_modules', name, 'dist/index.js')).href);
  copies['the ESM build'] = await load('emitloop');
  copies['the CommonJS build'] = createRequire(join(project, 'main.cjs'))('emitloop');
  copies['a second copy'] = await load('other');
});

/** Each reads `flow` with `library`, and gives its items unchanged. */
const readers = {
  from: ({ from }, flow) => from(flow),
  merge: ({ merge }, flow) => merge(flow),
  concat: ({ concat }, flow) => concat(flow),
  share: ({ from, share }, flow) => from(share(flow)),
  flatMap: ({ from }, flow) => from([flow]).flatMap((inner) => inner),
  mapConcurrent: ({ mapConcurrent }, flow) =>
    mapConcurrent(flow, async (n) => n, { concurrency: 2 }),
};

describe.each([
  ['the CommonJS build', 'the ESM build'],
  ['the ESM build', 'the CommonJS build'],
  ['a second copy', 'the ESM build'],
  ['the ESM build', 'a second copy'],
])('a flow of %s, in %s', (makerName, readerName) => {
  const pair = () => ({ maker: copies[makerName], reader: copies[readerName] });

  test('comes from other code', () => {
    const { maker, reader } = pair();
    expect(maker.iterate).not.toBe(reader.iterate);
  });

  test("an error is an instance of the other's class, and of no other", () => {
    const { maker, reader } = pair();
    const names = ['ClosedError', 'OverflowError', 'TimeoutError'];
    const classesOf = (error) => names.filter((name) => error instanceof reader[name]);
    expect(names.map((name) => classesOf(new maker[name](1)))).toEqual(names.map((name) => [name]));
    expect(classesOf(new Error())).toEqual([]);
  });

  test('gets all of a stream that the other holds back', async () => {
    const { maker, reader } = pair();
    const stream = new Readable({ objectMode: true, read() {} });
    const all = reader.iterate(stream, 'data').toArray();
    maker.iterate(stream, 'data', { highWaterMark: 2 });
    for (const item of [1, 2, 3, 4, null]) stream.push(item);
    await vi.waitUntil(() => stream.isPaused());
    stream.destroy();
    expect(await all).toHaveLength(4);
  });

  describe.each(Object.entries(readers))('through %s', (name, read) => {
    /** The reader's flow over the maker's, once its first item has come through. */
    async function open(options?) {
      const { maker, reader } = pair();
      const door = new EventEmitter();
      const inner = maker.iterate(door, 'knock', options).map(({ args }) => args[0]);
      const flow = read(reader, inner);
      const knock = (...items) => items.forEach((item) => door.emit('knock', item));
      knock(0);
      expect(await flow.next()).toEqual({ done: false, value: 0 });
      return { door, inner, flow, knock, reader };
    }

    test('close() delivers what was received, and lets go of the source', async () => {
      const { door, flow, knock } = await open();
      knock(1, 2, 3);
      flow.close();
      expect(door.eventNames()).toEqual([]);
      expect(await flow.toArray()).toEqual([1, 2, 3]);
    });

    test('break lets go of the source', async () => {
      const { door, flow, knock } = await open();
      knock(1, 2);
      for await (const item of flow) if (item === 1) break;
      expect(door.eventNames()).toEqual([]);
    });

    test('leaving ends a read that waits, and lets go of the source', async () => {
      const { door, flow } = await open();
      const waiting = flow.next();
      await flow.return();
      expect([(await waiting).done, door.eventNames()]).toEqual([true, []]);
    });

    test("an abort of the maker's signal rejects a read that waits", async () => {
      const aborter = new AbortController();
      const { door, flow } = await open({ signal: aborter.signal });
      const waiting = flow.next();
      aborter.abort('enough');
      await expect(waiting).rejects.toBe('enough');
      expect(door.eventNames()).toEqual([]);
    });

    test("an abort of the reader's signal lets go of the source", async () => {
      const aborter = new AbortController();
      const { door, flow, reader } = await open();
      const options = { concurrency: 1, signal: aborter.signal };
      const waiting = reader.mapConcurrent(flow, (n) => n, options).next();
      aborter.abort('enough');
      await expect(waiting).rejects.toBe('enough');
      expect(door.eventNames()).toEqual([]);
    });

    test("an overflow comes after the unread items, as the reader's OverflowError", async () => {
      const { door, flow, knock, reader } = await open({ maxBuffered: 2 });
      knock(1, 2, 3);
      const seen = [];
      await expect(flow.forEach((n) => seen.push(n))).rejects.toBeInstanceOf(reader.OverflowError);
      expect([seen, door.eventNames()]).toEqual([[1, 2], []]);
    });

    // `flatMap` does not know its inner flows until it is read.
    if (name === 'flatMap') return;

    test('ready waits for the setup of the source', async () => {
      const { maker, reader } = pair();
      const steps = [];
      const inner = maker.subscribe(async () => {
        await new Promise((resolve) => setTimeout(resolve, 10));
        steps.push('set up');
      });
      const flow = read(reader, inner);
      await flow.ready;
      expect(steps).toEqual(['set up']);
      await flow.return();
    });
  });
});

test("each copy's Flow is assignable to the others', and keeps the type of its items", async () => {
  const names = ['esm', 'commonJs', 'second'];
  const program = `
    import type * as esm from 'emitloop' with { 'resolution-mode': 'import' };
    import type * as commonJs from 'emitloop' with { 'resolution-mode': 'require' };
    import type * as second from 'other' with { 'resolution-mode': 'import' };
    ${names
      .flatMap((from) => names.filter((to) => to !== from).map((to) => [from, to]))
      .map(
        ([from, to]) => `
        export function ${from}Into${to}(flow: ${from}.Flow<string>, library: typeof ${to}) {
          const same: ${to}.Flow<string> = flow;
          // @ts-expect-error its items are strings
          const wrong: ${to}.Flow<number> = flow;
          const back: ${from}.Flow<number>[] = [
            library.merge(flow, same).map((text) => text.length),
            library.concat(flow).map((text) => text.length),
            library.from(library.share(flow)).map((text) => text.length),
            same.flatMap(() => flow).map((text) => text.length),
            library.mapConcurrent(flow, (text) => text.length, { concurrency: 1 }),
          ];
          return [wrong, back];
        }`,
      )
      .join('')}`;
  writeFileSync(join(project, 'main.mts'), program);
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', types: [] };
  writeFileSync(
    join(project, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: ['main.mts'] }),
  );
  expect(await run(join(root, 'node_modules/.bin/tsc'), [], project)).toBe('');
});
