/** One option of a plugin, as a form shows it. What has no control of its own is edited as JSON. */
export interface OptionField {
  name: string;
  control: 'switch' | 'number' | 'text' | 'choice' | 'lines' | 'json';
  description: string | undefined;
  choices: string[];
  minimum: number | undefined;
  maximum: number | undefined;
  isWhole: boolean;
  defaultValue: unknown;
}

export function recordOf(value: unknown): Record<string, unknown> {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? Object.fromEntries(Object.entries(value)) : {};
}

const isText = (value: unknown) => typeof value === 'string';
const numberOf = (value: unknown) => (typeof value === 'number' ? value : undefined);

function controlOf(schema: Record<string, unknown>): OptionField['control'] {
  if (Array.isArray(schema.enum)) return schema.enum.every(isText) ? 'choice' : 'json';
  if (schema.type === 'boolean') return 'switch';
  if (schema.type === 'number' || schema.type === 'integer') return 'number';
  if (schema.type === 'string') return 'text';
  return schema.type === 'array' && recordOf(schema.items).type === 'string' ? 'lines' : 'json';
}

export function fieldsOf(optionsSchema: unknown): OptionField[] {
  return Object.entries(recordOf(recordOf(optionsSchema).properties)).map(([name, property]) => {
    const schema = recordOf(property);
    return {
      name,
      control: controlOf(schema),
      description: isText(schema.description) ? schema.description : undefined,
      choices: Array.isArray(schema.enum) ? schema.enum.filter(isText) : [],
      minimum: numberOf(schema.minimum),
      maximum: numberOf(schema.maximum),
      isWhole: schema.type === 'integer',
      defaultValue: schema.default,
    };
  });
}

export function textOf({ control }: OptionField, value: unknown): string {
  if (value === undefined || value === null) return '';
  if (control === 'lines' && Array.isArray(value)) return value.join('\n');
  return control !== 'json' && isText(value) ? value : JSON.stringify(value);
}

/** An emptied field gives null, which restores the default. A list may be empty, though. */
export function valueOf({ name, control }: OptionField, text: string): unknown {
  if (control === 'lines') return text.split('\n').flatMap((line) => line.trim() || []);
  if (text.trim() === '') return null;
  if (control === 'number') return Number(text);
  return control === 'text' || control === 'choice' ? text : parseJson(name, text);
}

export function parseJson(subject: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`${subject} must be JSON, such as {"tag": "tenant"}.`, { cause });
  }
}
