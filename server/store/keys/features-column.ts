// A key's features and its values share one column, as matchers always need both.
import { boundFeatures } from '../../engine/grouping/key-size.js';
import type { KeyValues } from '../../engine/grouping/key-values.js';
import type { Features } from '../../engine/grouping/matcher.js';

/** A plugin may put properties of its own in features, and would not choose this name. */
const VALUES = '@values';

export type FeaturesColumn = Features & { [VALUES]?: KeyValues };

export function encodeFeatures(features: Features, values: KeyValues | undefined): string {
  return JSON.stringify({ ...features, [VALUES]: values });
}

export function decodeFeatures<Row extends { features: FeaturesColumn }>(
  row: Row,
): Omit<Row, 'features'> & { features: Features; values?: KeyValues } {
  const { [VALUES]: values, ...features } = row.features;
  // Older releases stored them whole.
  return { ...row, features: boundFeatures(features), values };
}
