// Runs the code of docs/serving.md as it stands there. What the page warns of is that code, edited.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import ts from 'typescript';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { root, run } from '../support/process.js';
import { findProgram, openClient, start } from './programs.js';

const page = readFileSync(join(root, 'docs/serving.md'), 'utf8');
const snippets = Object.fromEntries(
  [...page.matchAll(/^## (.*)\n[^]*?^```\w+\n([^]*?)^```/gm)].map(([, title, code]) => [
    title,
    code,
  ]),
);
const { 'The feed': feed, ...servers } = snippets;

// Beside the frameworks' packages, with `emitloop` as the build.
const folder = mkdtempSync(join(root, 'test/system/run-'));
afterAll(() => rmSync(folder, { recursive: true }));
const library = '../../../dist/index.js';
let files = 0;

function write(code: string, name = `server-${++files}`) {
  const source = code.replace(`'emitloop'`, `'${library}'`);
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  writeFileSync(join(folder, `${name}.ts`), source);
  writeFileSync(
    join(folder, `${name}.js`),
    ts.transpileModule(source, { compilerOptions }).outputText,
  );
  return name;
}
write(feed, 'feed');

function edit(code: string, from: string | RegExp, to: string) {
  const edited = code.replace(from, to);
  expect(edited).not.toBe(code);
  return edited;
}
const stalled = (code: string) => edit(code, /async .*\{\n/, '$& await outlastClient();\n');
const untold = (code: string) => edit(code, /\.takeUntil\((finished\(response\)|[\w.]+)\)/, '');
const wrapped = (code: string) =>
  edit(code, /return (.*messages\(\).*);/, 'return (async function* () { yield* $1; })();');
const withBareResponse = () => edit(servers['A `Response`'], 'ReadableStream.from(bytes)', 'bytes');

test('every snippet of the page is one that runs here', () => {
  expect(page.match(/^```\w+/gm)).toHaveLength(Object.keys(snippets).length);
  expect(Object.keys(servers)).toEqual([
    'tRPC',
    'graphql-yoga',
    'Hono',
    'Fastify',
    '`node:http`',
    'A `Response`',
  ]);
});

async function errorsIn(codes: string[], lib: string[]) {
  const config = {
    extends: '../../../types-test/tsconfig.json',
    compilerOptions: { lib: ['es2022', 'esnext.disposable', ...lib] },
    include: codes.map((code) => `${write(code)}.ts`),
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  return run(join(root, 'node_modules/.bin/tsc'), ['--project', folder]);
}

// Apart from the frameworks, whose types bring in the `dom` library.
test("the `Response` compiles against Node's types, as does `new Response(flow)`", async () => {
  expect(await errorsIn([servers['A `Response`'], withBareResponse()], [])).toBe('');
});

test('the snippets compile with the `dom` library, and tRPC infers the items', async () => {
  const { 'A `Response`': response, ...frameworks } = servers;
  const cast = `import { ReadableStream } from 'node:stream/web';
    ${edit(response, 'ReadableStream.from(bytes)', '$& as BodyInit')}`;
  const inferred = `${servers.tRPC}
    type Output = import('@trpc/server').inferRouterOutputs<typeof router>['messages'];
    declare const output: Output;
    for await (const item of output) {
      item satisfies string;
      // @ts-expect-error It is not \`any\`.
      item satisfies number;
    }`;
  expect(await errorsIn([...Object.values(frameworks), cast, inferred], ['dom'])).toBe('');
});

const node24 = () => findProgram('Node 24', 'NODE_24', 'from conda-forge, as .ci/run does', []);

async function serve(node: string, code: string) {
  const server = start(node, ['test/system/serve-snippet.js', join(folder, `${write(code)}.js`)]);
  await server.printed('is up');
  const [origin] = server.output.stdout.split(' ');
  const path = code.includes('createYoga') ? '/graphql?query=subscription{messages}' : '/messages';
  const tell = (line: string) => server.child.stdin.write(`${line}\n`);
  let counts = 0;

  /** The listeners of `message`, and the names that have any listener. */
  async function count() {
    const label = `count ${++counts}: `;
    tell(`count ${counts}`);
    await server.printed(label);
    return server.output.stdout.split(label)[1].split('.')[0];
  }
  const reaches = (wanted: RegExp) =>
    vi.waitFor(async () => expect(await count()).toMatch(wanted), 10_000);
  const open = (method?: string) => openClient(origin + path, method);

  return {
    ...server,
    tell,
    async join() {
      const client = open();
      await reaches(/^1 /);
      return client;
    },
    async leaveDuringHandler() {
      const client = open();
      await server.printed('stalling');
      client.leave();
      await server.printed('went on');
      await sleep(100);
    },
    async askForHead() {
      const client = open('HEAD');
      await client.answered;
      client.leave();
    },
    hasLetGo: () => reaches(/^0 of 0$/),
    async isStillListening() {
      await server.printed('disconnected');
      await sleep(200);
      expect(await count()).toMatch(/^1 /);
    },
    async endsWell() {
      server.child.stdin.end();
      expect(await server.ended).toMatchObject({ code: 0, stderr: '' });
    },
  };
}

describe.each([
  ['this Node', () => process.execPath],
  ['Node 24', node24],
])('on %s', (_, node) => {
  describe.each(Object.entries(servers))('%s', (_, code) => {
    test('serves the flow, and leaves no listener however the request ends', async () => {
      const server = await serve(node(), code);
      (await server.join()).leave();
      await server.hasLetGo();

      const reader = await server.join();
      server.tell('message hello');
      await reader.received('hello');
      reader.leave();
      await server.hasLetGo();

      await server.askForHead();
      await server.hasLetGo();

      const last = await server.join();
      server.tell('message bye');
      server.tell('close');
      await last.ended();
      expect(last.body()).toContain('bye');
      await server.hasLetGo();
      await server.endsWell();
    });

    test('leaves no listener if the client has gone before the flow is made', async () => {
      const server = await serve(node(), stalled(code));
      await server.leaveDuringHandler();
      await server.hasLetGo();
      await server.endsWell();
    });
  });

  test('`new Response(flow)` kills the process when a client leaves', async () => {
    const server = await serve(node(), withBareResponse());
    (await server.join()).leave();
    expect(await server.ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('ERR_INVALID_STATE'),
    });
  });
});

describe('what the page warns of', () => {
  const yoga = servers['graphql-yoga'];
  const http = servers['`node:http`'];

  test.each([
    ['tRPC', () => untold(servers.tRPC)],
    ['tRPC, with yield*', () => wrapped(untold(servers.tRPC))],
    ['graphql-yoga, with yield*', () => wrapped(yoga)],
    ['pipeline', () => untold(http)],
  ])('a flow that is not told listens until the next message: %s', async (_, code) => {
    const server = await serve(process.execPath, code());
    (await server.join()).leave();
    await server.isStillListening();
    server.tell('message late');
    await server.hasLetGo();
  });

  test("in Hono's streamSSE it listens even after that", async () => {
    const server = await serve(process.execPath, untold(servers.Hono));
    (await server.join()).leave();
    await server.isStillListening();
    server.tell('message late');
    await server.isStillListening();
  });

  const readable = () =>
    `import { Readable } from 'node:stream';\n${edit(untold(http), 'frames()', 'Readable.from($&)')}`;

  test.each([
    ['graphql-yoga, with no check', () => process.execPath, () => edit(yoga, /.*aborted.*/, '')],
    ['a Readable in a pipeline, on Node 24', node24, readable],
  ])('a flow that is made after the client has gone stays: %s', async (_, node, code) => {
    const server = await serve(node(), stalled(code()));
    await server.leaveDuringHandler();
    await server.isStillListening();
  });

  test.each([
    ['Hono', /.*'HEAD'.*/],
    ['Fastify', '{ exposeHeadRoute: false }, '],
  ])('in %s, a HEAD request leaves a listener unless it is kept out', async (name, guard) => {
    const server = await serve(process.execPath, edit(servers[name], guard, ''));
    await server.askForHead();
    await server.isStillListening();
  });
});
