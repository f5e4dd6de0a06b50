// An installed plugin that asks a language model whether a new group is a known bug. It speaks the
// chat API that OpenAI, Ollama and vLLM share. Errors leave the server, so choose the service with care.
import { definePlugin, z, type SeenGroup } from 'sheaf/plugin';

const TASK = `Which known groups of errors would the same fix end as the new one? Most often none.
Answer in JSON: {"same": [{"id": 12, "reason": "one sentence"}]}`;

const completion = z.object({
  choices: z.array(z.object({ message: z.object({ content: z.string() }) })),
});
const verdict = z.object({ same: z.array(z.object({ id: z.int(), reason: z.string() })) });

function describe({ id, title, culprit, sample }: SeenGroup) {
  return { id, title, culprit, trace: sample?.stack?.slice(0, 1000) };
}

export default definePlugin({
  name: 'ask-a-model',
  version: 1,
  async propose(group, { related, signal }) {
    if (related.length === 0) return null;
    const question = { new: describe(group), known: related.slice(0, 10).map(describe) };
    // A project's admins can change options, so the address and the key are not among them.
    const { MODEL_URL = '', MODEL_NAME, MODEL_KEY = '' } = process.env;
    const response = await fetch(`${MODEL_URL}/chat/completions`, {
      method: 'POST',
      headers: { authorization: `Bearer ${MODEL_KEY}`, 'content-type': 'application/json' },
      body: JSON.stringify({
        model: MODEL_NAME,
        response_format: { type: 'json_object' },
        messages: [
          { role: 'system', content: TASK },
          { role: 'user', content: JSON.stringify(question) },
        ],
      }),
      signal,
    });
    if (!response.ok) throw new Error(`The model's service answered ${response.status}.`);
    const [choice] = completion.parse(await response.json()).choices;
    const { same } = verdict.parse(JSON.parse(choice?.message.content ?? ''));
    return same.map(({ id, reason }) => ({ groupId: id, score: 0.8, reason }));
  },
});
