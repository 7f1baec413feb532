import { adapterFor, type Hints } from '../adapters/choose.js';
import { refuse } from '../core/check.js';
import { isPausable } from '../intake/backpressure.js';
import { resolveIntake, type IntakeOptions, type Pausable } from '../intake/options.js';
import type { Event } from './event.js';
import type { Request } from './listen.js';
import { toList } from './names.js';

/** The options of `iterate`, which have passed its rules, as the run time sees them. */
export interface GivenOptions extends IntakeOptions, Hints {
  readonly doneOn?: unknown;
  readonly throwOn?: unknown;
  readonly backpressure?: boolean | Pausable | undefined;
  readonly onEmit?: ((item: Event) => unknown) | undefined;
}

const NONE: readonly never[] = [];

/** Checks the source and the names, and fills in the defaults. Nothing is subscribed yet. */
export function resolveRequest(source: unknown, wanted: unknown, options: GivenOptions): Request {
  const names = toList(wanted, 'names');
  // Not `??`, so that `null` is refused like any other value that is no name.
  const doneOn = options.doneOn === undefined ? NONE : toList(options.doneOn, 'doneOn');
  const thrown = options.throwOn === undefined ? undefined : toList(options.throwOn, 'throwOn');
  if (names.length + doneOn.length === 0 && !thrown) {
    refuse('names', 'at least one event name', wanted, RangeError);
  }

  const named = [...names, ...doneOn, ...(thrown ?? NONE)];
  const adapter = adapterFor(source, named, options);
  const throwOn = thrown ?? adapter.failures.filter((name) => !named.includes(name));
  const { backpressure = adapter.isPausedUnasked } = options;
  if (backpressure === true && !isPausable(source)) {
    refuse('backpressure', '{ pause, resume }, or true if the source has both', backpressure);
  }
  return {
    adapter,
    plan: { names, doneOn, throwOn },
    throwsUnasked: !thrown,
    intake: resolveIntake(options, adapter.highWaterMark(names)),
    backpressure,
    onEmit: options.onEmit,
  };
}
