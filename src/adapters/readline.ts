import { hasMethods } from '../core/functions.js';
import type { Attach, Loop, Untyped } from './adapter.js';
import { EmitterAdapter } from './emitter.js';
import type { StreamAdapter } from './stream.js';

/** Not by `question`, which the interface of `filehandle.readLines()` lacks. */
export const isReadline = (source: Untyped): boolean =>
  'terminal' in source &&
  'input' in source &&
  hasMethods(source, ['prompt', 'setPrompt', 'pause', 'resume', 'close']);

/** A readline interface, which is ended through the stream that it reads. */
export class ReadlineAdapter extends EmitterAdapter {
  readonly input: StreamAdapter<Untyped> | undefined;

  constructor(source: Untyped, attach: Attach, input: StreamAdapter<Untyped> | undefined) {
    super(source, attach);
    this.input = input;
  }

  override get endsItself(): boolean {
    return true;
  }

  override watchEnding(loop: Loop): void {
    if (this.source.closed) loop.end();
    loop.watch(this, 'close', () => {
      loop.end();
    });
    // Readline never closes if its input is destroyed, or had ended before it was made.
    this.input?.watchEnding(loop, { ...loop.plan, names: [] });
  }
}
