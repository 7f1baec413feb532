// The entry that the checks run on: the main one, or the light one if the process is told so.
import * as main from '../../dist/index.js';
import * as light from '../../dist/light.js';

export const isLight = process.argv[3] === 'light';

/**
 * Drops the options that the checks add only to watch a loop. A `filter` keeps `trace` alive in its
 * place, so that a listener that is left on the source is still noticed.
 */
function lightOptions({ trace, ...options } = {}) {
  const kept = Object.entries(options).filter(
    ([name, value]) => value !== undefined && name !== 'highWaterMark' && name !== 'onEmit',
  );
  return { ...Object.fromEntries(kept), filter: trace && (() => Boolean(trace)) };
}

export const { iterate, once } = isLight
  ? {
      iterate: (source, name, options) =>
        main.from(light.iterate(source, name, lightOptions(options))),
      once: (source, name, options) => light.once(source, name, lightOptions(options)),
    }
  : main;
