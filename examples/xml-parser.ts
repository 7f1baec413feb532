// saxes is an emitter already. Its error comes after the tags and the text before it.
import { iterate } from 'emitloop';
import { SaxesParser } from 'saxes';

const parser = new SaxesParser();
const events = iterate(parser, ['opentag', 'text'], { doneOn: 'end', throwOn: 'error' });

// Once our loop has left, saxes throws further errors from `write`, as it does with no handler.
for (const chunk of ['<books><book id="1">Emma</bo', 'ok><book id="2" id="3">'])
  parser.write(chunk);

try {
  for await (const { event, args } of events) {
    if (event === 'opentag') console.log('tag', args[0].name, JSON.stringify(args[0].attributes));
    else console.log('text', args[0]);
  }
} catch (error) {
  console.log(String(error));
}
