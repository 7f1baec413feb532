// `stop` receives the source with its own type, and changes nothing else that is inferred.
import type { ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { expectType } from 'tsd';
import type { WebSocket } from 'ws';
import { iterate, once, subscribe, type Flow, type IterateOptions } from 'emitloop';

class Job extends EventEmitter<{ log: [line: string]; exit: [code: number] }> {
  cancel(): void {}

  logs() {
    return iterate(this, 'log', { stop: (job) => job.cancel() });
  }
}
type Logs = Flow<{ event: 'log'; args: [line: string] }>;
declare const job: Job;
declare const socket: Socket;
declare const webSocket: WebSocket;
declare const child: ChildProcess;
declare const video: HTMLVideoElement;
declare const pty: { onData(listener: (text: string) => void): { dispose(): void }; kill(): void };
declare const channel: {
  bind(name: 'news', listener: (text: string) => void): void;
  unbind(name: 'news', listener: (text: string) => void): void;
};

iterate(socket, 'data', { stop: (source) => expectType<Socket>(source) });
iterate(webSocket, 'message', { doneOn: 'close', stop: (source) => expectType<WebSocket>(source) });
iterate(child, ['message', 'spawn'], { stop: async (source) => expectType<ChildProcess>(source) });
iterate(video, 'timeupdate', { stop: (source) => expectType<HTMLVideoElement>(source) });
iterate(pty, 'onData', { stop: (source) => expectType<typeof pty>(source) });
iterate(channel, 'news', {
  via: ['bind', 'unbind'],
  stop: (source) => expectType<typeof channel>(source),
});
iterate(job, 'log', {
  doneOn: 'exit',
  exhaustive: true,
  stop: (source) => expectType<Job>(source),
});

expectType<string>(
  await iterate(job, 'log', { stop: (job) => job.cancel() })
    .payloads()
    .read(),
);
expectType<string>(await job.logs().payloads().read());
// A parameter of a wider type does not widen the source.
const detach = (emitter: EventEmitter) => emitter.removeAllListeners();
expectType<string>(await iterate(job, 'log', { stop: detach }).payloads().read());

const logsOf = <Source extends Job>(source: Source) =>
  iterate(source, 'log', { stop: (own) => expectType<Source>(own) });
expectType<string>(await logsOf(job).payloads().read());

const forAnySource: IterateOptions = { stop: () => {} };
const forJobs: IterateOptions<'exit', boolean, unknown, Job> = { stop: (job) => job.cancel() };
export const kept: Logs[] = [iterate(job, 'log', forAnySource), iterate(job, 'log', forJobs)];

// @ts-expect-error A job has no such method.
iterate(job, 'log', { stop: (job) => job.terminate() });
// @ts-expect-error The function is for another source.
iterate(job, 'log', { stop: (socket: Socket) => socket.destroy() });
// @ts-expect-error It must be a function.
iterate(job, 'log', { stop: 'cancel' });
// @ts-expect-error Only `iterate` has the option.
void once(job, 'log', { stop: () => {} });
// @ts-expect-error Only `iterate` has the option.
subscribe(() => {}, { stop: () => {} });
