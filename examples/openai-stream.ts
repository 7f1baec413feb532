// A model's answer as a loop. One that fails halfway reaches the `catch`, after the text that came.
// It talks to a mock of its own. Drop `apiKey` and `baseURL` to use the real service.
import { text } from 'node:stream/consumers';
import { iterate } from 'emitloop';
import OpenAI from 'openai';
import { serve } from './loopback.js';

await using mock = await serve(async (request, response) => {
  const fails = (await text(request).catch(() => '')).includes('fail');
  const post = (data: object) => response.write(`data: ${JSON.stringify(data)}\n\n`);
  const postChoice = (choice: object) => post({ id: '1', choices: [{ index: 0, ...choice }] });
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  for (const content of ['Once', ' upon', ' a time'])
    postChoice({ delta: { role: 'assistant', content } });
  if (fails) post({ error: { message: 'The model is overloaded.' } });
  else postChoice({ delta: { content: '.' }, finish_reason: 'stop' });
  response.end();
});
const client = new OpenAI({ apiKey: 'mock', baseURL: mock.url });

async function ask(content: string) {
  const answer = client.chat.completions.stream({
    model: 'mock',
    messages: [{ role: 'user', content }],
  });
  // It needs no `doneOn`. Without `stop`, the model would go on generating after a `break`.
  const pieces = iterate(answer, 'content', { stop: (answer) => answer.abort() }).payloads();
  try {
    for await (const piece of pieces) process.stdout.write(piece);
    console.log(' [whole]');
  } catch (error) {
    console.log(` [${error}]`);
  }
}

await ask('Tell a story.');
await ask('Tell a story, and fail.');
