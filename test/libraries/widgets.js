// Widgets for the browser, on jsdom. `subject.js` says what a row gives.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { emitting } from './subject.js';

const require = createRequire(import.meta.url);

const GLOBALS = [
  'document',
  'navigator',
  'Event',
  'CustomEvent',
  'Node',
  'Element',
  'HTMLElement',
  'getComputedStyle',
];
let window;

/** Returns a new element on a page whose window is the global one. */
function element(html = '<div></div>') {
  if (!window) {
    ({ window } = new (require('jsdom').JSDOM)('', { runScripts: 'outside-only' }));
    // jsdom has no canvas. lottie-web and EaselJS draw on one as they load.
    window.HTMLCanvasElement.prototype.getContext = () => ({ fillRect() {} });
    window.requestAnimationFrame = () => {};
    for (const [name, value] of [['window', window], ...GLOBALS.map((key) => [key, window[key]])])
      Object.defineProperty(globalThis, name, { value, configurable: true });
  }
  window.document.body.insertAdjacentHTML('beforeend', html);
  return window.document.body.lastChild;
}

/** EaselJS is a script for a page, and not a module. */
export function loadEasel() {
  element();
  if (!window.createjs)
    window.eval(readFileSync(require.resolve('easeljs/lib/easeljs.js'), 'utf8'));
  return window.createjs;
}

export const widgets = {
  'lottie-web'() {
    const container = element();
    const animationData = { v: '5.5.0', fr: 1, ip: 0, op: 9, w: 9, h: 9, layers: [] };
    const source = require('lottie-web').loadAnimation({
      container,
      animationData,
      autoplay: false,
    });
    return emitting(source, (...args) => source.triggerEvent(...args), {
      listen: (name, listener) => source.addEventListener(name, listener),
    });
  },
  'tom-select'() {
    const input = element('<input>');
    const source = new (require('tom-select/base').default)(input, {});
    return emitting(source, (...args) => source.trigger(...args));
  },
  async 'tabulator-tables'() {
    const container = element();
    const source = new (await import('tabulator-tables')).Tabulator(container, {});
    await new Promise((resolve) => source.on('tableBuilt', resolve));
    return emitting(source, (...args) => source.dispatchEvent(...args));
  },
  nouislider() {
    const container = element();
    const settings = { start: 0, range: { min: 0, max: 99 }, behaviour: 'hover', animate: false };
    const source = require('nouislider').create(container, settings);
    const mouse = (type, buttons) =>
      container
        .querySelector('.noUi-handle')
        .dispatchEvent(new window.MouseEvent(type, { bubbles: true, buttons }));
    return {
      source,
      name: 'set',
      // A slider has no ending, so two of its other events stand for one.
      options: { doneOn: 'hover', throwOn: 'start' },
      payloadOf: String,
      send: (n) => source.set(n),
      end: () => mouse('mousemove', 0),
      fail: () => mouse('mousedown', 1),
    };
  },
  easeljs() {
    const source = new (loadEasel().Shape)();
    return emitting(source, (name) => source.dispatchEvent(name), {
      via: ['addEventListener', 'removeEventListener'],
    });
  },
  '@splidejs/splide'() {
    const container = element();
    const source = new (require('@splidejs/splide').Splide)(container);
    return emitting(source, (...args) => source.emit(...args));
  },
};
