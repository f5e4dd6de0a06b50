import { useState } from 'react';
import { graphql, request } from '../../api';
import { CodeField, placeOf } from '../../components/code-field';
import { ChangeDialog } from './change-dialog';
import { describeTrial } from './describe-trial';
import { OptionsField, optionsIn } from './options-field';

const REGISTER = graphql(`
  mutation RegisterPlugin($project: String!, $source: String!, $options: JSON, $history: History) {
    registerPlugin(project: $project, source: $source, options: $options, history: $history) {
      name
      version
      state
      trial {
        triedCount
        failureCount
        dropCount
        firstFailure
      }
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
  const [source, setSource] = useState(initial);
  const [optionsText, setOptionsText] = useState('');
  const [fault, setFault] = useState<{ source: string; error: Error }>();

  function showInPlace(error: Error) {
    if (placeOf(error)) setFault({ source, error });
    return Boolean(placeOf(error));
  }

  return (
    <ChangeDialog
      hasShadow
      initialHistory="CARRY_OVER"
      title="Register a plugin"
      submitLabel="Register"
      change={() => ({ source, options: optionsIn(optionsText) })}
      save={async (variables) => {
        const { name, version, state, trial } = (await request(REGISTER, variables)).registerPlugin;
        const news = `Registered ${name}, version ${version}.`;
        if (state !== 'ENABLED') return `${news} It is still disabled.`;
        return trial && trial.failureCount + trial.dropCount > 0
          ? `${news} ${describeTrial(trial)}`
          : news;
      }}
      onFailure={showInPlace}
      onClose={onClose}
    >
      <CodeField
        label="Source"
        rows={12}
        hint="An ES module. It runs in a sandbox, with no network, and can import only definePlugin. To change a plugin, keep its name and raise its version."
        value={source}
        error={fault?.source === source ? fault.error : null}
        onChange={setSource}
      />
      <OptionsField text={optionsText} onChange={setOptionsText} />
    </ChangeDialog>
  );
}
