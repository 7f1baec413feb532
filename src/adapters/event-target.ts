import type { Callable } from '../core/functions.js';
import type { Loop, Untyped } from './adapter.js';
import { EmitterAdapter } from './emitter.js';
import { detacherOf } from './methods.js';

export interface ListenerOptions {
  /**
   * Listen in the capture phase.
   * @default false
   */
  capture?: boolean | undefined;
  /**
   * Promise not to call `preventDefault()`.
   * @default the browser's own, for the event
   */
  passive?: boolean | undefined;
}

/** The DOM and its kin. Only these get a third argument: to other emitters it means something else. */
export class EventTargetAdapter extends EmitterAdapter {
  constructor(source: Untyped, listenerOptions: ListenerOptions | undefined) {
    const options = { ...listenerOptions };
    const call = (method: string, name: PropertyKey, listener: Callable): unknown =>
      (source[method] as Callable)(name, listener, options);
    super(source, (name, listener) =>
      detacherOf(source, call('addEventListener', name, listener), () =>
        call('removeEventListener', name, listener),
      ),
    );
  }

  override watchEnding({ plan }: Loop): void {
    const isPort = this.source[Symbol.toStringTag] === 'MessagePort';
    // A port holds its messages until it is started, which only `onmessage` does by itself.
    if (isPort && [...plan.names, ...plan.doneOn, ...plan.throwOn].includes('message')) {
      (this.source.start as Callable)();
    }
  }
}
