import { isFunction, type Callable } from '../core/functions.js';
import { type Loop, type Untyped, EmitterAdapter } from './adapter.js';
import { attachWith, type Method } from './attach.js';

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
    const withOptions = (method: unknown): Method | undefined =>
      isFunction(method)
        ? (name, listener) => method.call(source, name, listener, options)
        : undefined;
    const add = withOptions(source.addEventListener) as Method;
    super(source, attachWith(source, add, withOptions(source.removeEventListener)));
  }

  override watchEnding({ plan }: Loop): void {
    const isPort = this.source[Symbol.toStringTag] === 'MessagePort';
    // A port holds its messages until it is started, which only `onmessage` does by itself.
    if (isPort && [...plan.names, ...plan.doneOn, ...plan.throwOn].includes('message')) {
      (this.source.start as Callable)();
    }
  }
}
