// The build bundles the declarations of both entries from here into one file. So the entries share
// their types, and the types that are not exported stay private to that file.

export * from './index.js';
export { lightIterate } from './light/iterate.js';
export { lightOnce } from './light/once.js';
export { lightSubscribe } from './light/subscribe.js';
