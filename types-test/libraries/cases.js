import { readJson } from './project.js';

/** Events of real emitters, each with the tuple that the compiler gives a plain listener. */
export const corpus = readJson('corpus.json');
/** More of the same, from libraries that the types were not designed against. */
export const further = readJson('further.json');

/** Where a version changes what the emitter's own method says. The oracle checks these too. */
function difference({ id, style }, { typescript, node }) {
  if (node === 26) {
    if (style === 'node-generic') return { rejectsTypo: false };
    if (id === 'node-process/SIGINT') return { args: "['SIGINT']" };
    if (id.endsWith('/data')) return { args: '[string | Buffer<ArrayBuffer>]' };
  }
  if (typescript === '5.4' && id === 'node-net.Socket/data') return { args: '[Buffer]' };
}

export const casesFor = (setup) =>
  [...corpus, ...further].map((each) => ({ ...each, ...difference(each, setup) }));
