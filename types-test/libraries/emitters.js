// The emitters of the sweep. A row is a package, and the type of one of its sources.
import { corpus, further } from './cases.js';
import { firstOfEachEmitter } from './score.js';

const typeIn = (name, type) => `import('${name}').${type}`;
const row =
  (area) =>
  (name, type, { method = 'on', prelude = '', ...rest } = {}) => ({
    area,
    emitter: `${name} ${type}`,
    package: name,
    method,
    prelude: `${prelude}\ndeclare const source: ${prelude ? type : typeIn(name, type)};`,
    ...rest,
  });
const app = row('app');
const server = row('server');

const target = { method: 'addEventListener' };
const adds = { method: 'addListener' };
const members = { method: 'members' };
const global = (types, more) => ({ prelude: `/// <reference types="${types}" />`, ...more });
const importing = (clause, name, more) => ({
  prelude: `import type ${clause} from '${name}';`,
  ...more,
});
const required = (name, more) => ({
  prelude: `import type * as Library from '${name}' with { 'resolution-mode': 'require' };`,
  ...more,
});

const APPS = ['dom', 'electron', 'typescript-event-target'];

export const emitters = [
  ...firstOfEachEmitter([...corpus, ...further]).map((each) => ({
    ...each,
    area: APPS.some((name) => each.package.toLowerCase().includes(name)) ? 'app' : 'server',
  })),

  app('mapbox-gl', 'Map'),
  app('maplibre-gl', 'Map'),
  app('maplibre-gl', 'Marker'),
  app('konva', 'Konva.Rect', importing('Konva', 'konva')),
  app(
    'jquery',
    'JQuery<HTMLElement>',
    global('jquery', { names: ['click', 'keydown', 'submit', 'mousemove', 'focus'] }),
  ),
  app('echarts', 'ECharts', { names: ['click', 'mouseover', 'rendered', 'finished'] }),
  app('dexie', 'Dexie'),
  app('fabric', 'Canvas'),
  app('ol', 'OlMap', importing('OlMap', 'ol/Map.js')),
  app('leaflet', 'Map'),
  app('pixi.js', 'Container'),
  app('three', 'Object3D', target),
  app('hls.js', 'Hls', importing('Hls, { Events }', 'hls.js')),
  app('@tiptap/core', 'Editor'),
  app('quill', 'default'),
  app('codemirror', 'Editor'),
  app('ace-builds', 'Ace.Editor'),
  app('swiper', 'Swiper'),
  app('wavesurfer.js', 'default'),
  app('peerjs', 'Peer'),
  app('livekit-client', 'Room'),
  app('yjs', 'Doc'),
  app('@uppy/core', 'Uppy'),
  app('plyr', 'Plyr', importing('Plyr', 'plyr')),
  app('embla-carousel', 'EmblaCarouselType'),
  app(
    '@splidejs/splide',
    'Splide',
    importing('{ Splide }', '../node_modules/@splidejs/splide/dist/types/index.js'),
  ),
  app('tabulator-tables', 'Tabulator'),
  app('@capacitor/app', 'AppPlugin', adds),
  app('photoswipe', 'default'),
  app('tinymce', 'Editor', { names: ['init', 'NodeChange', 'SetContent', 'keydown', 'click'] }),
  app('sigma', 'Sigma'),
  app('graphology-types', 'AbstractGraph'),
  app('xstate', 'Actor<typeof machine>', {
    prelude: `import { setup, type Actor } from 'xstate';
      const machine = setup({
        types: { emitted: {} as { type: 'saved'; id: number } | { type: 'lost'; why: string } },
      }).createMachine({});`,
  }),
  app('@xterm/xterm', 'Terminal', members),
  app('monaco-editor', 'editor.IStandaloneCodeEditor', members),
  app('vscode', 'typeof vscode.window', importing('* as vscode', 'vscode', members)),
  app('vscode', 'typeof vscode.workspace', importing('* as vscode', 'vscode', members)),
  app('chrome', 'typeof chrome.tabs', global('chrome', members)),
  app('chrome', 'typeof chrome.runtime', global('chrome', members)),
  app('ol', 'View', importing('View', 'ol/View.js', { via: ['on', 'un'] })),
  app(
    'handsontable',
    'Library.HotInstance',
    required('handsontable', { method: 'addHook', via: ['addHook', 'removeHook'] }),
  ),
  app('@vimeo/player', 'default'),
  app('dashjs', 'MediaPlayerClass'),
  app('plotly.js', 'PlotlyHTMLElement'),
  app('stream-chat', 'Channel'),
  app('d3-zoom', 'ZoomBehavior<Element, string>', { names: ['start', 'zoom', 'end'] }),
  app(
    'cytoscape',
    'cytoscape.Core',
    importing('cytoscape', 'cytoscape', { names: ['tap', 'add'] }),
  ),
  app('howler', 'Howl'),
  app('@stripe/stripe-js', 'StripePaymentElement'),
  app('keen-slider', 'KeenSliderInstance'),
  app('@daily-co/daily-js', 'DailyCall'),
  app('lenis', 'default'),
  app('centrifuge', 'Subscription'),

  server('xrpl', 'Client'),
  server('mocha', 'Runner'),
  server('whatsapp-web.js', 'Client'),
  server('@hapi/hapi', 'ServerEvents'),
  server('sax', 'SAXStream'),
  server('tmi.js', 'Client'),
  server('mysql2', 'Query'),
  server('fluent-ffmpeg', 'FfmpegCommand'),
  server('node-pty', 'IPty', members),
  server('vscode-jsonrpc', 'MessageReader', members),
  server(
    'openai',
    'ResponseStream',
    importing('{ ResponseStream }', 'openai/lib/responses/ResponseStream'),
  ),
  server(
    'openai',
    'ChatCompletionStream',
    importing('{ ChatCompletionStream }', 'openai/lib/ChatCompletionStream'),
  ),
  server(
    '@anthropic-ai/sdk',
    'MessageStream',
    importing('{ MessageStream }', '@anthropic-ai/sdk/lib/MessageStream'),
  ),
  server('@google-cloud/pubsub', 'Subscription'),
  server('@grpc/grpc-js', 'ClientReadableStream<string>'),
  server('kafkajs', 'Library.Consumer', required('kafkajs')),
  server('undici', 'Pool'),
  server('ssh2', 'Client'),
  server('busboy', 'Busboy'),
  server('tedious', 'Connection'),
  server('minipass', 'Minipass<string>'),
  server('ws', 'WebSocketServer', {
    method: 'addListener',
    via: ['addListener', 'removeListener'],
  }),
];
