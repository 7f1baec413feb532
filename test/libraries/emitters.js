// Libraries whose sources never end by themselves. `subject.js` says what a row gives.
import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { PassThrough } from 'node:stream';
import { openKnex } from './knex.js';
import { emitting, serve } from './subject.js';
import { widgets } from './widgets.js';

const require = createRequire(import.meta.url);
const by = (method, source, more) => emitting(source, (...args) => source[method](...args), more);
const asEvent = (type, detail) => ({ type, detail });

/** For a source that takes listeners through another method than `on`. */
const adding = (source, method) => ({ listen: (name, listener) => source[method](name, listener) });

async function webSocketServer() {
  const { WebSocketServer } = await import('ws');
  const http = await serve();
  return { ...http, sockets: new WebSocketServer({ server: http.server }) };
}

async function socketIoPair() {
  const [{ Server }, { io }] = await Promise.all([import('socket.io'), import('socket.io-client')]);
  const { server, url } = await serve();
  const hub = new Server(server);
  const client = io(url, { transports: ['websocket'], forceNew: true, reconnection: false });
  const peer = await new Promise((resolve) => hub.once('connection', resolve));
  return { client, peer, dispose: () => (client.close(), hub.close()) };
}

export const emitters = {
  ...widgets,
  eventemitter2: () => by('emit', new (require('eventemitter2'))()),
  'component-emitter': () => by('emit', new (require('component-emitter'))()),
  'tiny-emitter': () => by('emit', new (require('tiny-emitter'))()),
  backbone: () => by('trigger', new (require('backbone').Model)()),
  'p-queue': async () => by('emit', new (await import('p-queue')).default()),
  konva: async () => {
    const node = new (await import('konva')).default.Group();
    return emitting(node, (name, detail) => node.fire(name, { detail }));
  },
  lib0: async () => {
    const source = new (await import('lib0/observable')).ObservableV2();
    return emitting(source, (name, value) => source.emit(name, [value]));
  },
  fbemitter() {
    const source = new (require('fbemitter').EventEmitter)();
    return by('emit', source, adding(source, 'addListener'));
  },
  'event-target-shim'() {
    const { EventTarget, Event } = require('event-target-shim');
    const source = new EventTarget();
    const emit = (name) => source.dispatchEvent(new Event(name));
    return emitting(source, emit, adding(source, 'addEventListener'));
  },
  ol: async () => {
    const source = new (await import('ol/Observable.js')).default();
    return emitting(source, (...args) => source.dispatchEvent(asEvent(...args)));
  },
  xstate() {
    const { createActor, createMachine, emit } = require('xstate');
    const actor = createActor(
      createMachine({ on: { '*': { actions: emit(({ event }) => event) } } }),
    );
    return emitting(actor.start(), (...args) => actor.send(asEvent(...args)));
  },
  'vscode-jsonrpc'() {
    const { Emitter } = require('vscode-jsonrpc');
    const all = { item: new Emitter(), done: new Emitter(), failed: new Emitter() };
    const source = { item: all.item.event, done: all.done.event, failed: all.failed.event };
    const listen = (name, listener) => source[name](listener);
    return emitting(source, (name, value) => all[name].fire(value), { listen });
  },
  '@xterm/headless'() {
    const source = new (require('@xterm/headless').Terminal)();
    return {
      source,
      name: 'onData',
      options: { doneOn: 'onBell', throwOn: 'onTitleChange' },
      listen: (name, listener) => source[name](listener),
      send: (n) => source.input(String(n)),
      end: () => source.write('\x07'),
      fail: () => source.write('\x1b]0;failed\x07'),
    };
  },
  '@capacitor/core'() {
    const { registerPlugin, WebPlugin } = require('@capacitor/core');
    const web = new WebPlugin();
    const plugin = registerPlugin(`Plugin${crypto.randomUUID()}`, { web });
    return emitting(
      plugin,
      (...args) => web.notifyListeners(...args),
      adding(plugin, 'addListener'),
    );
  },
  async '@tauri-apps/api'() {
    globalThis.window = globalThis;
    (await import('@tauri-apps/api/mocks')).mockIPC(() => {}, { shouldMockEvents: true });
    const source = { ...(await import('@tauri-apps/api/event')) };
    // Its mock complains of each event that comes after an `unlisten`.
    console.warn = () => {};
    return emitting(source, source.emit, {
      ...adding(source, 'listen'),
      via: 'listen',
      payloadOf: ({ payload }) => payload,
    });
  },
  ethers() {
    const abi = ['item', 'done', 'failed'].map((name) => `event ${name}(uint256 n)`);
    const provider = { on: async () => {}, off: async () => {} };
    return by('emit', new (require('ethers').Contract)(`0x${'1'.repeat(40)}`, abi, { provider }));
  },
  async 'pusher-js'() {
    const { sockets, port, dispose } = await webSocketServer();
    const Pusher = require('pusher-js');
    const pusher = new (Pusher.Pusher ?? Pusher)('key', {
      cluster: '',
      wsHost: '127.0.0.1',
      wsPort: port,
      forceTLS: false,
      enabledTransports: ['ws'],
    });
    const peer = await new Promise((resolve) => sockets.once('connection', resolve));
    const post = (event, data, channel) => peer.send(JSON.stringify({ event, data, channel }));
    post('pusher:connection_established', { socket_id: '1.1', activity_timeout: 120 });
    await new Promise((resolve) => pusher.connection.bind('connected', resolve));
    const channel = pusher.subscribe('room');
    return emitting(channel, (name, n) => post(name, { n }, 'room'), {
      ...adding(channel, 'bind'),
      via: ['bind', 'unbind'],
      dispose: () => (pusher.disconnect(), peer.terminate(), dispose()),
    });
  },
  async ws() {
    const { sockets, url, dispose } = await webSocketServer();
    const source = new (await import('ws')).WebSocket(url);
    const opened = new Promise((resolve) => source.once('open', resolve));
    const peer = await new Promise((resolve) => sockets.once('connection', resolve));
    await opened;
    return {
      source,
      name: 'message',
      options: { doneOn: 'close' },
      send: (n) => peer.send(String(n)),
      end: () => peer.close(),
      // A text frame that is not UTF-8.
      fail: () => peer.send(Buffer.from([0xff]), { binary: false }),
      dispose: () => (peer.terminate(), dispose()),
    };
  },
  async 'socket.io'() {
    const { client, peer, dispose } = await socketIoPair();
    return emitting(peer, (...args) => client.emit(...args), { dispose });
  },
  async 'socket.io-client'() {
    const { client, peer, dispose } = await socketIoPair();
    return emitting(client, (...args) => peer.emit(...args), { dispose });
  },
  knex: async () => by('emit', (await openKnex()).knex('notes').select()),
  async superagent() {
    const { url, dispose } = await serve();
    return by('emit', require('superagent').get(url), { dispose });
  },
  async execa() {
    const { execa } = await import('execa');
    const echo = 'process.on("message", (n) => n === "end" ? process.exit() : process.send(n))';
    const source = execa(process.execPath, ['-e', echo], { ipc: true, reject: false });
    await new Promise((resolve) => source.once('message', resolve).send('ready'));
    return {
      source,
      name: 'message',
      options: { doneOn: 'exit' },
      send: (n) => void source.send(n),
      end: () => void source.send('end'),
      fail: () => void source.emit('error', new Error('failed')),
      dispose: () => void source.kill(),
    };
  },
  bottleneck() {
    const source = new (require('bottleneck'))();
    return emitting(source, (...args) => source.Events.trigger(...args));
  },
  async 'd3-dispatch'() {
    const source = (await import('d3-dispatch')).dispatch('item', 'done', 'failed');
    const listen = (name, listener) => source.on(`${name}.plain`, listener);
    return emitting(source, (name, value) => source.call(name, null, value), { listen });
  },
  '@electron-toolkit/preload'() {
    // Electron itself cannot run here. Its bridge wraps a function anew at each crossing.
    const ipcRenderer = new EventEmitter();
    require.cache[require.resolve('electron')] = { loaded: true, exports: { ipcRenderer } };
    delete require.cache[require.resolve('@electron-toolkit/preload')];
    const exposed = require('@electron-toolkit/preload').electronAPI.ipcRenderer;
    const cross = (method) => (name, listener) => exposed[method](name, listener.bind(null));
    const source = { on: cross('on'), removeListener: cross('removeListener') };
    return emitting(source, (...args) => ipcRenderer.emit(...args));
  },
  multiparty() {
    const headers = { 'content-type': 'multipart/form-data; boundary=cut' };
    const request = Object.assign(new PassThrough(), { headers });
    const source = new (require('multiparty').Form)({ autoFields: true });
    source.parse(request);
    const opening = '\r\n--cut\r\nContent-Disposition: form-data; name="n"\r\n\r\n';
    request.write(opening.slice(2));
    return {
      source,
      name: 'field',
      options: { doneOn: 'close' },
      send: (n) => request.write(n + opening),
      end: () => request.end('last\r\n--cut--\r\n'),
      fail: () => request.emit('aborted'),
    };
  },
  'wolfy87-eventemitter': () => by('emit', new (require('wolfy87-eventemitter'))()),
  jquery() {
    const { window } = new (require('jsdom').JSDOM)();
    const source = require('jquery/factory').jQueryFactory(window)(window.document.body);
    return emitting(source, (type, n) => source.trigger({ type, n }), {
      // An event remembers its last handler, so it is not kept.
      listen: (name, listener) => source.on(name, ({ n }) => listener({ n })),
      payloadOf: ({ n }) => n,
    });
  },
  chokidar() {
    const source = new (require('chokidar').FSWatcher)();
    return by('emit', source, { dispose: () => source.close() });
  },
  sax() {
    const source = require('sax').createStream(true);
    // One mistake makes several errors.
    source.on('error', () => {}).write('<all>');
    return {
      source,
      name: 'opentag',
      options: { doneOn: 'end' },
      send: (n) => source.write(`<item n="${n}"/>`),
      end: () => source.end('</all>'),
      fail: () => source.write('</other>'),
    };
  },
  JSONStream() {
    const source = require('JSONStream').parse('*');
    source.write('[');
    return {
      source,
      name: 'data',
      options: { doneOn: 'end' },
      send: (n) => source.write(`{"n":${n}},`),
      end: () => source.end('{}]'),
      fail: () => source.emit('error', new Error('failed')),
    };
  },
  minipass() {
    const source = new (require('minipass').Minipass)({ objectMode: true });
    return {
      source,
      name: 'data',
      options: { doneOn: 'end' },
      knowsItIsOver: true,
      send: (n) => source.write({ n }),
      end: () => source.end(),
      fail: () => source.destroy(new Error('failed')),
    };
  },
  through() {
    const source = require('through')();
    return {
      source,
      name: 'data',
      options: { doneOn: 'end' },
      send: (n) => source.write({ n }),
      end: () => source.end(),
      fail: () => source.emit('error', new Error('failed')),
    };
  },
};
