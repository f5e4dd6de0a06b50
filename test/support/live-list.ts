import { onTestFinished } from 'vitest';

export const CHANGED = `subscription ($project: String!, $filter: GroupFilter, $after: String) {
  groupChanged(project: $project, filter: $filter, after: $after) {
    cursor kind groupId group { title count status }
  }
}`;

/** Subscribes over server-sent events, and collects what arrives as `subscribe` does. */
export async function streamChanges(sheaf, variables) {
  const body = JSON.stringify({ query: CHANGED, variables: { project: sheaf.slug, ...variables } });
  const response = await sheaf.post(body, { accept: 'text/event-stream' });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const heard = { items: [], errors: [], isEnded: false };
  heard.stop = () => void reader.cancel().catch(() => undefined);
  onTestFinished(heard.stop);
  async function collect() {
    let rest = '';
    for (let part; !(part = await reader.read()).done;) {
      const lines = (rest + part.value).split('\n');
      rest = lines.pop();
      for (const line of lines.filter((one) => one.startsWith('data: {'))) {
        const { data, errors = [] } = JSON.parse(line.slice('data: '.length));
        heard.items.push(...Object.values(data ?? {}));
        heard.errors.push(...errors);
      }
    }
  }
  void collect()
    .catch(() => undefined)
    .then(() => (heard.isEnded = true));
  return heard;
}
