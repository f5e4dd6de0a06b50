import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field, toast } from '../../components';
import { CodeField, placeOf } from '../../components/code-field';
import { FormDialog } from '../../components/form-dialog';
import { useSession } from '../../session/session';
import { START_SHADOW } from './operations';
import { parseJson } from './option-fields';

const REGISTER = graphql(`
  mutation RegisterPlugin($project: String!, $source: String!, $options: JSON) {
    registerPlugin(project: $project, source: $source, options: $options) {
      name
      version
    }
  }
`);

const STARTER = `export default {
  name: 'by-tag',
  version: 1,
  description: 'One group for each value of a tag.',
  options: { type: 'object', properties: { tag: { type: 'string', default: 'tenant' } } },
  key(error, { options }) {
    const value = error.tags[options.tag];
    // Null leaves the error to the next plugin.
    return value ? { parts: [value], title: \`Errors of \${value}\` } : null;
  },
};`;

export function RegisterDialog({
  initial = STARTER,
  onClose,
}: {
  initial?: string;
  onClose: () => void;
}) {
  const project = useSession().project.slug;
  const [source, setSource] = useState(initial);
  const [optionsText, setOptionsText] = useState('');
  const [fault, setFault] = useState<{ source: string; error: Error }>();

  async function submit(inShadow: boolean) {
    const options = optionsText.trim() ? parseJson('Options', optionsText) : undefined;
    if (inShadow) {
      await request(START_SHADOW, { project, source, options });
      return toast('Started. Its results are under Shadows.');
    }
    const { name, version } = (await request(REGISTER, { project, source, options }))
      .registerPlugin;
    toast(`Registered ${name}, version ${version}.`);
  }

  function showInPlace(error: Error) {
    if (placeOf(error)) setFault({ source, error });
    return Boolean(placeOf(error));
  }

  return (
    <FormDialog
      wide
      title="Register a plugin"
      submitLabel="Register"
      otherLabel="Try in a shadow"
      onSubmit={submit}
      onFailure={showInPlace}
      onClose={onClose}
    >
      <CodeField
        label="Source"
        rows={14}
        hint="An ES module. It runs in a sandbox, with no imports or network. To change a plugin, keep its name and raise its version."
        value={source}
        error={fault?.source === source ? fault.error : null}
        onChange={setSource}
      />
      <Field label="Options" hint="As JSON. Only those that have no default are needed.">
        <input
          className="mono"
          placeholder="{}"
          value={optionsText}
          onChange={({ target }) => setOptionsText(target.value)}
        />
      </Field>
    </FormDialog>
  );
}
