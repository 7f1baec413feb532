// Real stores and Observables as sources. The matrix compiles this on every compiler.
import { computed, signal } from '@preact/signals-core';
import { concat, from, mapConcurrent, merge, share, type Flow } from 'emitloop';
import { atom, map } from 'nanostores';
import { legacy_createStore } from 'redux';
import { BehaviorSubject, of, Subject } from 'rxjs';
import { derived, writable } from 'svelte/store';
import { createActor, fromTransition, type SnapshotFrom } from 'xstate';
import { createStore } from 'zustand/vanilla';
import { is, itemOf } from './exact.js';

type State = { count: number };
const state: State = { count: 0 };

const stores = {
  svelte: writable(state),
  derived: derived(writable(0), (count): State => ({ count })),
  zustand: createStore(() => state),
  signal: signal(state),
  computed: computed(() => state),
  redux: legacy_createStore((now: State = state) => now),
  of: of(state),
  subject: new Subject<State>(),
  behaviour: new BehaviorSubject(state),
};

is<Flow<State>>()(from(stores.svelte));
is<Flow<State>>()(from(stores.derived));
is<Flow<Readonly<State>>>()(from(atom(state)));
is<Flow<Readonly<State>>>()(from(map(state)));
is<Flow<number>>()(merge(atom(0)));
is<Flow<State>>()(from(stores.zustand));
is<Flow<State>>()(from(stores.signal));
is<Flow<State>>()(from(stores.computed));
is<Flow<State>>()(from(stores.redux));
is<Flow<State>>()(from(stores.of));
is<Flow<State>>()(from(stores.subject));
is<Flow<State>>()(from(stores.behaviour));

is<State>()(itemOf(merge(stores)).value);
is<Flow<State>>()(concat(...Object.values(stores)));
is<State>()(itemOf(share(stores.redux)));
is<Flow<number>>()(mapConcurrent(stores.redux, ({ count }) => count, { concurrency: 1 }));
is<Flow<number>>()(mapConcurrent(stores.zustand, ({ count }) => count, { concurrency: 1 }));

const actor = createActor(fromTransition((now: State) => now, state));
is<SnapshotFrom<typeof actor>>()(itemOf(from(actor)));
is<SnapshotFrom<typeof actor>>()(itemOf(merge(actor)));
