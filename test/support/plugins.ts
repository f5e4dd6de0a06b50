import { builtInPlugins } from '../../plugins/index.js';

/** A matcher whose verdicts a test can foresee: it joins keys whose templates start with one word. */
export function firstWordMatcher() {
  return {
    name: 'first-word',
    version: 1,
    matcher() {
      const keys = [];
      const wordOf = ({ features }) => features.template.split(' ')[0];
      const near = (probe) =>
        keys
          .filter((key) => wordOf(key) === wordOf(probe))
          .map(({ id }) => ({ id, score: 0.9, reason: 'Same first word.' }));
      return {
        add: (key) => keys.push(key),
        match: (probe) =>
          near(probe).map((found) => ({ ...found, title: `${wordOf(probe)} <*>` }))[0],
        near,
      };
    },
  };
}

/** The built-in plugins that make keys, and that matcher. */
export const withFirstWordMatcher = () => [
  ...builtInPlugins().filter((plugin) => !plugin.matcher),
  firstWordMatcher(),
];
